package job

import (
	"fmt"
	"slices"

	"pgmsim/pgm"
	"pgmsim/placement"
)

// lookUpRoles finds the routers and repairers that a config names.
func (j *Job) lookUpRoles() error {
	tree := j.built.Tree
	roles := j.point.Roles
	var err error
	j.scenario.Routers, err = j.findRouters(roles.Routers)
	if err != nil {
		return fmt.Errorf("placement.routers: %w", err)
	}
	j.scenario.Repairers, err = tree.FindAll(roles.Repairers)
	if err != nil {
		return fmt.Errorf("placement.repairers: %w", err)
	}
	for _, f := range roles.Failures {
		nodes, err := tree.FindAll(f.Names)
		if err != nil {
			return fmt.Errorf("failures: %w", err)
		}
		for _, v := range nodes {
			j.scenario.Failures = append(j.scenario.Failures, pgm.Failure{Node: v, At: f.At})
		}
	}
	return nil
}

// findRouters takes the word all for every inner node, unless a node has that name.
func (j *Job) findRouters(names []string) ([]int, error) {
	nodes, err := j.built.Tree.FindAll(names)
	if err != nil && slices.Equal(names, []string{"all"}) {
		return j.built.Tree.Candidates(), nil
	}
	return nodes, err
}

// addRepairers counts those on the tree among the servers, for the model and the record.
func (j *Job) addRepairers() {
	for _, v := range j.scenario.Repairers {
		if !j.built.Tree.IsReceiver(v) && !slices.Contains(j.scenario.Servers, v) {
			j.scenario.Servers = append(j.scenario.Servers, v)
		}
	}
}

// countRoles leaves out the sender.
func (j *Job) countRoles() (repairing, routing uint32) {
	s := &j.scenario
	repairs := map[int]bool{}
	for _, v := range s.Routers {
		repairs[v] = false
	}
	for _, v := range s.Servers {
		repairs[v] = !s.Settings.Routers
	}
	for _, v := range s.Repairers {
		repairs[v] = true
	}
	delete(repairs, 0)
	for _, isRepairer := range repairs {
		if isRepairer {
			repairing++
		}
	}
	return repairing, uint32(len(repairs)) - repairing
}

// checkRoles leaves to Place what depends on the servers of a method that takes time.
func (j *Job) checkRoles() error {
	s := j.scenario
	switch {
	case !j.method.IsOfTheModel():
		s.Repairers = nil
		s.Failures = nil
	case len(s.Repairers)+len(s.Failures) > 0:
		var err error
		if s.Servers, err = j.model.Place(j.request.By(placement.Method(j.method.Name))); err != nil {
			return err
		}
	}
	return s.Check()
}
