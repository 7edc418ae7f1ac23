package infer

import (
	"math"

	"pgmsim/cmd/pgmsim/internal/tomography"
)

// This file is for receivers so near the publisher that one NAK silences all other losers. A link that several of them
// share then shows only in how soon that NAK comes. If the search misses it, its losses are split among the links
// below it, and each seems too good.

// isMostlySilenced takes nil. Two losers both ask only if their back-offs end within a round trip.
func (n *Inference) isMostlySilenced(w *witness) bool {
	const leastShare = 0.1 // of the back-off
	return w != nil && w.Record == nil && w.RoundTrip.Time.Ms() < leastShare*n.stack.Backoff.Ms()
}

// silencedBelow counts the receivers below a link if all are mostly silenced, and is 0 otherwise.
func (n *Inference) silencedBelow(v *node) float64 {
	var all, silenced float64
	v.eachLeaf(0, func(leaf *node, _ float64) {
		all++
		if n.isMostlySilenced(leaf.witness) {
			silenced++
		}
	})
	if silenced < all {
		return 0
	}
	return all
}

// allowForMissedLinks raises the upper end of each interval by what the link could share with its siblings unseen.
func (n *Inference) allowForMissedLinks(net *network) {
	// Of n NAKs, the share that is for shared losses has a standard error of √(3/n). A link earns its price at
	// about four of those, and nearly always shows at six.
	mostUnseenPerRoot := 6 * math.Sqrt(3)
	for _, v := range net.links() {
		own := n.silencedBelow(v)
		if own == 0 {
			continue
		}
		shared := 0.0
		for _, sibling := range v.parent.children {
			if sibling != v { // a shared loss is asked for by each receiver equally often
				shared += min(sibling.loss, v.estimate.High*n.silencedBelow(sibling)/own)
			}
		}
		packets := float64(net.sampledPackets) / tomography.Dispersion(v.burstLength())
		v.mayShare = min(shared, mostUnseenPerRoot*math.Sqrt((v.loss+shared)/packets))
		v.estimate.High = min(v.estimate.High+v.mayShare, 1)
	}
}
