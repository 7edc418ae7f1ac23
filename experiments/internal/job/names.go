package job

import (
	"fmt"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// This file looks up the nodes that a config names.

func (j *Job) lookUpDrops() error {
	for _, d := range j.point.Drops {
		ends, err := j.built.Tree.FindAll([]string{d.From, d.To})
		if err != nil {
			return fmt.Errorf("drops: %w", err)
		}
		j.scenario.Drops = append(j.scenario.Drops, pgm.Drop{From: ends[0], To: ends[1], Kind: d.Kind, Nth: d.Nth})
	}
	return nil
}

func (j *Job) lookUpHosts() error {
	tree := j.built.Tree
	j.hostItems = map[int]int{}
	for item, h := range j.point.Hosts {
		nodes, err := tree.FindAll(h.Names)
		if err != nil {
			return fmt.Errorf("hosts: %w", err)
		}
		for _, v := range nodes {
			h.Node = v
			// A receiver at an inner node is the leaf that hangs from it.
			first, end := tree.Children(v)
			if first < end && tree.IsInnerReceiver(first) {
				h.Node = first
			}
			j.hostItems[h.Node] = item
			j.scenario.Hosts = append(j.scenario.Hosts, h.Host)
		}
	}
	return nil
}

func (j *Job) lookUpLinks() error {
	tree := j.built.Tree
	j.linkItems = map[int]int{}
	for item, l := range j.point.Links {
		to, err := lowerEnd(tree, l)
		if err != nil {
			return fmt.Errorf("links: %w", err)
		}
		if _, isRepeat := j.linkItems[to]; isRepeat {
			return badinput.Errorf("links: the link to %s is given twice; merge the two", badinput.Quote(l.To))
		}
		j.linkItems[to] = item
		l.Node = to
		if !l.HasOnlyValues() {
			j.scenario.LinkSettings = append(j.scenario.LinkSettings, l.LinkSetting)
		}
	}
	return nil
}

// lowerEnd finds a link on the tree.
func lowerEnd(tree *topology.Tree, l config.Link) (int, error) {
	to, err := tree.Find(l.To)
	switch {
	case err != nil:
		return 0, err
	case to == 0:
		return 0, badinput.Errorf("%s is the sender, which has no link above it; name the link's lower end",
			badinput.Quote(l.To))
	case l.From == "":
		return to, nil
	}
	from, err := tree.Find(l.From)
	switch {
	case err != nil:
	case from > 0 && tree.Parent(from) == to:
		err = badinput.Errorf("data goes from %s down to %s on this tree; swap from and to",
			badinput.Quote(l.To), badinput.Quote(l.From))
	case from != tree.Parent(to):
		err = badinput.Errorf("the tree has no link down from %s to %s; "+
			"name a node and its child, such as %s and %[2]s",
			badinput.Quote(l.From), badinput.Quote(l.To), badinput.Quote(tree.ID(tree.Parent(to))))
	}
	return to, err
}

// HostItems returns the place of each host, by its node, in the config's list of them.
func (j *Job) HostItems() map[int]int { return j.hostItems }

// LinkItems is HostItems for the links, by their lower ends.
func (j *Job) LinkItems() map[int]int { return j.linkItems }
