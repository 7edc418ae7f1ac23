package infer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/cmd/pgmsim/internal/tomography"
	"pgmsim/internal/base/lists"
)

// This file gets a network its shape and its losses.

// How many pairs of a row and a witness the search for a shape works on, and the fit of the losses.
const (
	shapeCells = 2_000_000
	lossCells  = 8_000_000
)

// doubtfulHaste is one standard error of how soon a loser asks. The model of that leaves out the gaps for which a
// receiver was silenced, and the timers' coarseness.
var doubtfulHaste = haste{backoff: 0.04, gapsAhead: 0.3}

func (n *Inference) rowsFor(cells int) int {
	const leastForEach = 30
	return max(cells/len(n.witnesses), leastForEach*len(n.witnesses))
}

func (n *Inference) findNetwork(ctx context.Context) (*network, error) {
	q := n.newSilence()
	net, err := n.findShape(ctx, q)
	if err != nil {
		return nil, err
	}
	n.request.Progress("losses", 0)
	if n.request.Shape != nil && !n.session.HidesLosers() {
		n.admitSilent(net, q)
	}
	p := n.newSample(q, n.rowsFor(lossCells))
	net.sampledPackets = p.packets
	net.isSampled = p.isPartial
	tree, chains := n.logicalTree(net)
	for link, estimate := range p.evidence(haste{}).Estimate(tree, p.evidence(doubtfulHaste)) {
		const negligibleLosses = 0.01 // where the fit has stopped on its way to 0
		if estimate.Losses < negligibleLosses {
			link.Loss = 0
		}
		if estimate.Low*float64(p.packets) < negligibleLosses {
			estimate.Low = 0
		}
		shareOut(chains[link], link.Loss, estimate)
	}
	if n.request.Shape == nil {
		n.allowForMissedLinks(net)
	}
	net.splitDelays(n.request.Shape.hasDelays())
	return net, ctx.Err()
}

// findShape searches even if a shape is given, to see whether the losses refute that.
func (n *Inference) findShape(ctx context.Context, q *silence) (net *network, err error) {
	net = new(network)
	if n.request.Shape != nil {
		if net.nodes, err = n.request.Shape.nodes(n.session, n.witnesses); err != nil {
			return nil, err
		}
	}
	progress := func(share float64) { n.request.Progress("shape", share) }
	progress(0)
	e := n.newSample(q, n.rowsFor(shapeCells)).evidence(haste{})
	found, err := e.Shape(ctx, n.request.Workers, progress)
	if err != nil {
		return nil, err
	}
	if n.request.Shape == nil {
		net.nodes = n.nodesOf(found)
		return net, nil
	}
	const pricesToRefute = 2 // as the search may add a link by chance
	given, _ := n.logicalTree(net)
	net.isRefuted = e.Fit(found)-e.Fit(given) > pricesToRefute*e.Price(found)
	return net, nil
}

func (n *Inference) nodesOf(tree tomography.Tree) []*node {
	sortByFirstReceiver(tree)
	nodes := []*node{{name: n.session.Publisher.String()}}
	ends := map[*tomography.Link]*node{nil: nodes[0]}
	routers := 0
	for link, above := range tree.All() {
		end := &node{weight: 1, loss: link.Loss}
		if link.IsLeaf() {
			end.witness = n.witnesses[link.Receiver]
			end.name = end.witness.Address.String()
		} else {
			routers++
			end.name = fmt.Sprint("r", routers)
		}
		ends[link] = ends[above].add(end)
		nodes = append(nodes, end)
	}
	return nodes
}

func sortByFirstReceiver(links []*tomography.Link) {
	first := func(l *tomography.Link) int {
		for !l.IsLeaf() {
			l = l.Below[0]
		}
		return l.Receiver
	}
	for _, link := range links {
		sortByFirstReceiver(link.Below)
	}
	slices.SortFunc(links, func(a, b *tomography.Link) int { return first(a) - first(b) })
}

// logicalTree has only the branches that lead to witnesses, and one link for each chain of links without a fork.
func (n *Inference) logicalTree(net *network) (tomography.Tree, map[*tomography.Link][]*node) {
	chains := map[*tomography.Link][]*node{}
	var linksBelow func(*node) []*tomography.Link
	linksBelow = func(above *node) (links []*tomography.Link) {
		for _, end := range above.children {
			link := &tomography.Link{Loss: end.loss, Below: linksBelow(end)}
			switch {
			case end.witness != nil:
				link.Receiver = slices.Index(n.witnesses, end.witness)
			case len(link.Below) == 0:
				continue
			case len(link.Below) == 1:
				link = link.Below[0]
			}
			chains[link] = append(chains[link], end)
			links = append(links, link)
		}
		return links
	}
	return linksBelow(net.nodes[0]), chains
}

// shareOut gives each link of a chain an equal part. Any of them may have all of the loss, or none.
func shareOut(chain []*node, loss float64, estimate tomography.Estimate) {
	links := float64(len(chain))
	if len(chain) > 1 {
		loss = 1 - math.Pow(1-loss, 1/links)
		estimate.Low = 0
	}
	for _, end := range chain {
		end.loss = loss
		end.estimate = &estimate
		end.chainLinks = len(chain)
	}
}

// admitSilent makes witnesses of the leaves that never ask, as that clears the links above them.
// It does not if the others' losses say that they should have asked, and so are passive or absent.
func (n *Inference) admitSilent(net *network, q *silence) {
	silent := lists.Filter(net.leaves(), func(v *node) bool { return v.witness == nil })
	if len(silent) == 0 {
		return
	}
	heard := len(n.witnesses)
	for _, leaf := range silent {
		leaf.witness = &witness{Receiver: new(observe.Receiver), end: int32(len(n.session.Packets))}
		n.witnesses = append(n.witnesses, leaf.witness)
	}
	e := n.newSample(q, n.rowsFor(shapeCells)).evidence(haste{})
	tree, _ := n.logicalTree(net)
	ifListening := e.Fit(tree)
	for r := heard; r < len(e.Odds); r++ {
		e.Odds[r] = slices.Repeat([]float64{1}, len(e.Packets))
	}
	if e.Fit(tree)-ifListening < e.Price(tree) {
		return
	}
	n.witnesses = n.witnesses[:heard]
	for _, leaf := range silent {
		leaf.witness = nil
	}
}
