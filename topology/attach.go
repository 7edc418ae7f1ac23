package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/sim"
	"pgmsim/topology/internal/graph"
)

// Access describes the receivers that Attach hangs on a network, each by a link of its own.
type Access struct {
	Receivers int
	Source    string // as in TreeOptions
	// Each link draws its own. Without a range it has no delay, no loss, or 100 Mbit/s.
	DelayMs, Loss, BandwidthBps *Range
	Seed                        uint64 // of the draws
}

// Attach returns the graph with more receivers, spread evenly over the nodes that the source reaches. Those on node
// A are called A-h1, A-h2 and so on. They take the place of the leaves as the receivers of its Tree.
func (g *Graph) Attach(a Access) (*Graph, error) {
	g = g.expanded()
	if err := a.check(len(g.data.Nodes)); err != nil {
		return nil, err
	}
	found, order, err := g.routesFrom(a.Source)
	if err != nil {
		return nil, err
	}
	sites := lists.Filter(order.nodes, func(v int32) bool { return found.to[v].reached() && v != found.source })
	attached := *g
	attached.hosts = a.Receivers
	attached.data = graph.Graph{
		Nodes:    slices.Clone(g.data.Nodes),
		Links:    slices.Clone(g.data.Links),
		NodeLoss: g.data.NodeLoss,
		Source:   g.data.Nodes[found.source].ID,
	}
	links := a.newLinks()
	isTaken := lists.Set(lists.Map(g.data.Nodes, func(n graph.Node) string { return n.ID }))
	hostsOn := make([]int, len(g.data.Nodes))
	for i := range a.Receivers {
		site := sites[i*len(sites)/a.Receivers]
		host := newHost(&g.data.Nodes[site], &hostsOn[site], isTaken)
		link := links.between(site, int32(len(attached.data.Nodes)), host.ID)
		attached.data.Nodes = append(attached.data.Nodes, host)
		attached.data.Links = append(attached.data.Links, link)
	}
	attached.notes = append(slices.Clip(g.notes), links.note(a.Receivers, min(a.Receivers, len(sites))))
	return &attached, nil
}

func (a Access) check(nodes int) error {
	if a.Receivers < 1 || a.Receivers > graph.MaxNodes-nodes {
		return badinput.Errorf("topology.attach (--attach) must be from 1 to %d, "+
			"as a network has at most 2 million nodes", graph.MaxNodes-nodes)
	}
	return checkRanges("access_", a.DelayMs, a.Loss, a.BandwidthBps)
}

// newHost takes the next number after the site's last for which no node has the name.
func newHost(site *graph.Node, last *int, isTaken map[string]bool) graph.Node {
	for {
		*last++
		ending := "-h" + strconv.Itoa(*last)
		host := graph.NewNode(site.ID + ending)
		if site.Label != "" {
			host.Label = site.Label + ending
		}
		if !isTaken[host.ID] {
			return host
		}
	}
}

// accessLinks draw their values by the names of their hosts.
type accessLinks struct {
	stream                 sim.Stream
	delay, loss, bandwidth scale
}

func (a Access) newLinks() accessLinks {
	return accessLinks{
		stream:    sim.NewStream(a.Seed).Named("access links"),
		delay:     scaleOf(*cmp.Or(a.DelayMs, &Range{})),
		loss:      scaleOf(*cmp.Or(a.Loss, &Range{})),
		bandwidth: scaleOf(*cmp.Or(a.BandwidthBps, &Range{Low: defaultBandwidthBps, High: defaultBandwidthBps})),
	}
}

func (all accessLinks) between(site, host int32, hostID string) graph.Link {
	stream := all.stream.Named(hostID)
	l := graph.NewLink(site, host)
	l.DelayMs = all.delay.at(stream.At(delayDraw).Float())
	l.Loss = all.loss.at(stream.At(lossDraw).Float())
	l.BandwidthBps = all.bandwidth.at(stream.At(bandwidthDraw).Float())
	return l
}

func (all accessLinks) note(receivers, sites int) string {
	return fmt.Sprintf("attached %s to %s, by links with a delay of %s, a loss of %s and a bandwidth of %s",
		prose.Counted(receivers, "receiver"), prose.Counted(sites, "node"),
		all.delay.describe(" ms"), all.loss.describe(""), all.bandwidth.describe(" bit/s"))
}
