package experiments

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"pgmsim/experiments/internal/config"
	"pgmsim/topology"
)

// A builtTree is a repetition's tree, which the points of a sweep share.
type builtTree struct {
	key    string
	once   sync.Once
	tree   *topology.Tree
	digest func() string
	note   string
	err    error
}

// treeCache keeps the latest few trees. Runs are taken a repetition at a time, so that is enough.
type treeCache struct {
	lock   sync.Mutex
	latest []*builtTree
}

func (c *treeCache) get(key string) *builtTree {
	const kept = 4
	c.lock.Lock()
	defer c.lock.Unlock()
	if i := slices.IndexFunc(c.latest, func(t *builtTree) bool { return t.key == key }); i >= 0 {
		return c.latest[i]
	}
	if len(c.latest) == kept {
		c.latest = slices.Delete(c.latest, 0, 1)
	}
	c.latest = append(c.latest, &builtTree{key: key})
	return c.latest[len(c.latest)-1]
}

// varies reports whether each repetition has a tree of its own.
func varies(t config.Topology) bool {
	isRange := func(r *topology.Range) bool { return r != nil && r.Low != r.High }
	return t.FixedSeed == nil && (t.File == "" || t.Receivers.Count > 0 || isRange(t.Recipe.DelayMs) || isRange(t.Recipe.Loss) || isRange(t.Recipe.BandwidthBps))
}

func (e *Experiment) tree(p *config.Point, repetition int) (*builtTree, error) {
	t := p.Topology
	if varies(t) {
		t.Recipe.Seed = seedFor(p, repetition, "topology")
	} else if t.FixedSeed != nil {
		t.Recipe.Seed = *t.FixedSeed
	}
	key := fmt.Sprint(t.Recipe.Seed)
	for _, x := range p.Parameters {
		if strings.HasPrefix(x.Key, "topology.") {
			key += "\n" + x.Key + x.Value
		}
	}
	built := e.trees.get(key)
	built.once.Do(func() { built.err = e.build(t, built) })
	return built, built.err
}

func (e *Experiment) build(t config.Topology, built *builtTree) (err error) {
	var g *topology.Graph
	if t.File == "" {
		g, err = topology.Generate(t.Recipe)
	} else {
		g, err = e.inputs[keyOf(t)].graph.Fill(t.Recipe.Values)
	}
	if err != nil {
		return err
	}
	tree, err := g.Tree(topology.TreeOptions{Source: t.Source, Receivers: t.Receivers.Names, ReceiverCount: t.Receivers.Count, Seed: t.Recipe.Seed})
	if err != nil && t.File != "" {
		return fmt.Errorf("%s: %w", t.File, err)
	} else if err != nil {
		return err
	}
	built.tree, built.digest = tree, sync.OnceValue(func() string { return tree.Graph().Digest() })
	if note := tree.Note(); note != "" {
		built.note = t.File + ": " + note
	}
	return nil
}
