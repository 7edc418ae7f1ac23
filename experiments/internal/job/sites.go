package job

import (
	"fmt"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
)

// mostSites keeps the tables of sites readable, and quick to make.
const mostSites = 1000

func (j *Job) lookUpSites() error {
	names := j.point.Output.Sites
	if len(names) > mostSites {
		return badinput.Errorf("output.sites: %d sites are too many; list up to %d", len(names), mostSites)
	}
	var err error
	j.sites, err = j.built.Tree.FindAll(names)
	if err != nil {
		return fmt.Errorf("output.sites: %w", err)
	}
	return nil
}

// sitesOf gives each receiver the id of the nearest site at or above it, or else the sender's.
// It returns nil if the config lists no sites.
func (j *Job) sitesOf(receivers []int) []string {
	if len(j.sites) == 0 {
		return nil
	}
	tree := j.built.Tree
	nearest := make([]int, tree.Len())
	for _, v := range j.sites {
		nearest[v] = v
	}
	for v := 1; v < tree.Len(); v++ {
		if nearest[v] != v {
			nearest[v] = nearest[tree.Parent(v)]
		}
	}
	return lists.Map(receivers, func(v int) string { return tree.ID(nearest[v]) })
}
