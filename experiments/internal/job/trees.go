package job

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/config"
	"pgmsim/topology"
)

// A Tree is a repetition's tree, which the points of a sweep share.
type Tree struct {
	Tree   *topology.Tree
	digest func() string
	notes  []string
}

// Trees keeps the latest few trees. Runs are taken a repetition at a time, so that is enough.
// The zero value is ready, and workers may share it.
type Trees struct {
	lock   sync.Mutex
	latest []cachedTree
}

type cachedTree struct {
	key string
	get func() (*Tree, error) // builds it on the first call
}

const keptTrees = 4

// Get returns the tree of a repetition. file is the network of the point's topology.file, if it has one.
func (c *Trees) Get(p *config.Point, repetition int, file *topology.Graph) (*Tree, error) {
	t := p.Topology
	if varies(t) {
		t.Recipe.Seed = p.SeedFor(repetition, "topology")
	} else if t.FixedSeed != nil {
		t.Recipe.Seed = *t.FixedSeed
	}
	changed := lists.Filter(p.Links, config.Link.HasValues)
	key := strconv.FormatUint(t.Recipe.Seed, 10)
	for _, x := range p.Parameters {
		if strings.HasPrefix(x.Key, "topology.") || x.Key == "links" && len(changed) > 0 {
			key += "\n" + x.Key + x.Value
		}
	}
	cached := c.entry(key, func() (*Tree, error) { return buildTree(t, changed, file) })
	return cached.get()
}

func (c *Trees) entry(key string, build func() (*Tree, error)) cachedTree {
	c.lock.Lock()
	defer c.lock.Unlock()
	if cached, ok := lists.Find(c.latest, func(t cachedTree) bool { return t.key == key }); ok {
		return cached
	}
	if len(c.latest) == keptTrees {
		c.latest = slices.Delete(c.latest, 0, 1)
	}
	cached := cachedTree{key: key, get: sync.OnceValues(build)}
	c.latest = append(c.latest, cached)
	return cached
}

// varies reports whether each repetition has a tree of its own.
func varies(t config.Topology) bool {
	if t.FixedSeed != nil {
		return false
	}
	isRange := func(r *topology.Range) bool { return r != nil && r.Low != r.High }
	drawsValues := slices.ContainsFunc([]*topology.Range{
		t.Recipe.DelayMs, t.Recipe.Loss, t.Recipe.BandwidthBps, t.Access.DelayMs, t.Access.Loss, t.Access.BandwidthBps,
	}, isRange)
	return t.File == "" || t.Receivers.Count > 0 || drawsValues
}

func buildGraph(t config.Topology, file *topology.Graph) (*topology.Graph, error) {
	if file == nil {
		return topology.Generate(t.Recipe)
	}
	return file.Fill(t.Recipe.Values)
}

func buildTree(t config.Topology, changed []config.Link, file *topology.Graph) (*Tree, error) {
	g, err := buildGraph(t, file)
	if err != nil {
		return nil, err
	}
	tree, err := treeOf(g, t)
	if err != nil && file != nil {
		return nil, fmt.Errorf("%s: %w", t.File, err)
	}
	if err != nil {
		return nil, err
	}
	if tree, err = changeLinks(tree, changed); err != nil {
		return nil, fmt.Errorf("links: %w", err)
	}
	about := cmp.Or(t.File, t.Recipe.Generator)
	return &Tree{
		Tree:   tree,
		digest: sync.OnceValue(func() string { return tree.Graph().Digest() }),
		notes:  lists.Map(tree.Notes(), func(note string) string { return about + ": " + note }),
	}, nil
}

func treeOf(g *topology.Graph, t config.Topology) (tree *topology.Tree, err error) {
	if access := t.Access; access.Receivers > 0 {
		access.Source = t.Source
		access.Seed = t.Recipe.Seed
		access.BandwidthBps = cmp.Or(access.BandwidthBps, t.Recipe.BandwidthBps)
		if g, err = g.Attach(access); err != nil {
			return nil, err
		}
	}
	return g.Tree(topology.TreeOptions{
		Source:        t.Source,
		Receivers:     t.Receivers.Names,
		ReceiverCount: t.Receivers.Count,
		Seed:          t.Recipe.Seed,
	})
}

func changeLinks(tree *topology.Tree, changed []config.Link) (*topology.Tree, error) {
	if len(changed) == 0 {
		return tree, nil
	}
	changes, err := lists.TryMap(changed, func(l config.Link) (change topology.LinkChange, err error) {
		change = l.Values
		change.Node, err = lowerEnd(tree, l)
		return change, err
	})
	if err != nil {
		return nil, err
	}
	return tree.WithLinks(changes...)
}
