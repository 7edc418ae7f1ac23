package job

import (
	"fmt"

	"pgmsim/internal/base/badinput"
	"pgmsim/pgm"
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
	for _, l := range j.point.Links {
		to, err := tree.Find(l.To)
		if err != nil {
			return fmt.Errorf("links: %w", err)
		}
		if l.From != "" {
			from, err := tree.Find(l.From)
			if err != nil {
				return fmt.Errorf("links: %w", err)
			}
			if from != tree.Parent(to) {
				return badinput.Errorf("links: the tree has no link down from %s to %s; name a node and its child",
					badinput.Quote(l.From), badinput.Quote(l.To))
			}
		}
		l.Node = to
		j.scenario.LinkSettings = append(j.scenario.LinkSettings, l.LinkSetting)
	}
	return nil
}

// HostItems returns the place of each host, by its node, in the config's list of them.
func (j *Job) HostItems() map[int]int { return j.hostItems }
