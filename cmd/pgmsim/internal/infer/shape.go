package infer

import (
	"cmp"
	"fmt"
	"net/netip"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/prose"
	"pgmsim/topology"
)

// A Shape is a tree that the user knows. Its leaves are named by their addresses.
type Shape struct {
	name       string
	graph      *topology.Graph
	links      int
	withDelays bool
}

// ReadShape reads any topology file. Its losses play no part.
func ReadShape(path string) (*Shape, error) {
	g, err := topology.Read(path, topology.ReadOptions{Ignore: []string{"loss"}})
	if err != nil {
		return nil, err
	}
	info, err := g.Info("")
	if err != nil {
		return nil, badinput.Errorf("%s: %w", path, err)
	}
	s := &Shape{name: path, graph: g, links: info.Links, withDelays: info.LinksWithoutDelay == 0}
	if !s.withDelays {
		ignore := []string{"loss", "delay", "coordinates"}
		if g, err = topology.Read(path, topology.ReadOptions{Ignore: ignore}); err != nil {
			return nil, err
		}
		s.graph, err = g.Fill(topology.Values{DelayMs: &topology.Range{Low: 1, High: 1}})
	}
	return s, err
}

func (s *Shape) hasDelays() bool { return s != nil && s.withDelays }

// treeFrom starts at the publisher's address if the file has that, and else at its first node.
func (s *Shape) treeFrom(publisher netip.Addr) (*topology.Tree, error) {
	if tree, err := s.graph.Tree(topology.TreeOptions{Source: publisher.String()}); err == nil {
		return tree, nil
	}
	return s.graph.Tree(topology.TreeOptions{})
}

// noteRouters knows one by NAKs from an inner node. It takes nil.
func (s *Shape) noteRouters(session *observe.Session) {
	if s == nil {
		return
	}
	tree, err := s.treeFrom(session.Publisher)
	if err != nil {
		return // nodes reports that
	}
	for _, r := range session.Receivers {
		v, err := tree.Find(r.Address.String())
		if err == nil && !tree.IsReceiver(v) && r.Record == nil && session.Routers == nil {
			session.NoteRouters(fmt.Sprintf("%s sends NAKs, and is an inner node of the shape", r.Address))
		}
	}
}

func (s *Shape) nodes(session *observe.Session, witnesses []*witness) ([]*node, error) {
	publisher := session.Publisher
	tree, err := s.treeFrom(publisher)
	if err != nil {
		return nil, badinput.Errorf("%s: %w", s.name, err)
	}
	if tree.ID(0) != publisher.String() && tree.ID(0) != "publisher" {
		session.Notes = append(session.Notes, fmt.Sprintf("%s: its first node, %s, is taken for the publisher; "+
			"if another is, name that %s", s.name, badinput.Quote(tree.ID(0)), publisher))
	}
	if unused := s.links - (tree.Len() - 1); unused > 0 {
		session.Notes = append(session.Notes, fmt.Sprintf("%s: left out %s off the shortest paths from the publisher",
			s.name, prose.Counted(unused, "link")))
	}
	if len(tree.Receivers()) > mostReceivers {
		return nil, badinput.Errorf("%s: it has %d leaves, and the limit is %d; keep only this session's",
			s.name, len(tree.Receivers()), mostReceivers)
	}
	nodes := []*node{{name: publisher.String()}}
	leaves := map[netip.Addr]*node{}
	for v := 1; v < tree.Len(); v++ {
		n := nodes[tree.Parent(v)].add(&node{name: tree.ID(v), label: tree.Label(v), weight: tree.Link(v).DelayMs})
		nodes = append(nodes, n)
		byID, _ := netip.ParseAddr(n.name) // the zero address if it is none
		byLabel, _ := netip.ParseAddr(n.label)
		address := cmp.Or(byID, byLabel)
		if !tree.IsReceiver(v) || !address.IsValid() {
			continue
		}
		if leaves[address] != nil {
			return nil, badinput.Errorf("%s: two leaves have the address %s; keep one", s.name, address)
		}
		leaves[address] = n
		if !byID.IsValid() {
			n.label = n.name
		}
		n.name = address.String()
	}
	for _, w := range witnesses {
		if leaves[w.Address] == nil {
			return nil, badinput.Errorf("%s: the receiver %s is no leaf of the tree from %s; "+
				"give each receiver a leaf whose id or label is its address", s.name, w.Address, tree.ID(0))
		}
		leaves[w.Address].witness = w
	}
	return nodes, nil
}
