// Package tomography finds a multicast tree and the loss of its links, from which receivers lose the same packets
// (Caceres, Duffield, Horowitz and Towsley, 1999). It knows nothing of PGM.
package tomography

import (
	"iter"
	"slices"
)

// Evidence is what was seen of some packets. Those of which the same was seen are one row.
type Evidence struct {
	Packets []float64 // by row
	// Odds has, by receiver and row, the chance of what was seen if it lost the packet, over that if it got it.
	// So 0 says that it got the packet, 1 says nothing, and Certain says that it lost it.
	Odds [][]float64
	// Neighbours are the rows of packets that follow each other. Those without a sign of loss may be left out.
	Neighbours []Neighbours
}

// Certain stands for infinite odds.
const Certain = 1e12

// Neighbours count how often a packet of one row is followed by one of another.
type Neighbours struct{ First, Second, Count int32 }

// A Link is the one above a receiver or a router, with all that is below it.
type Link struct {
	Receiver int     // of the Evidence, if nothing is Below
	Below    []*Link // two or more
	Loss     float64
}

// A Tree is the links that leave the sender.
type Tree []*Link

// IsLeaf reports whether the link ends at a receiver.
func (l *Link) IsLeaf() bool { return len(l.Below) == 0 }

// All yields each link after the one above it, and with that one or nil.
func (t Tree) All() iter.Seq2[*Link, *Link] {
	return func(yield func(link, above *Link) bool) {
		var walk func(links []*Link, above *Link) bool
		walk = func(links []*Link, above *Link) bool {
			for _, link := range links {
				if !yield(link, above) || !walk(link.Below, link) {
					return false
				}
			}
			return true
		}
		walk(t, nil)
	}
}

func (l *Link) clone() *Link {
	twin := &Link{Receiver: l.Receiver, Loss: l.Loss}
	for _, below := range l.Below {
		twin.Below = append(twin.Below, below.clone())
	}
	return twin
}

// split puts a new link between this one and some of those below it.
func (l *Link) split(group []*Link, loss float64) {
	l.Below = slices.DeleteFunc(l.Below, func(below *Link) bool { return slices.Contains(group, below) })
	l.Below = append(l.Below, &Link{Below: group, Loss: loss})
}

// dissolve takes out a link below this one. Those below that take on its loss.
func (l *Link) dissolve(inner *Link) {
	for _, below := range inner.Below {
		below.Loss = inSeries(below.Loss, inner.Loss)
	}
	at := slices.Index(l.Below, inner)
	l.Below = slices.Replace(l.Below, at, at+1, inner.Below...)
}

func inSeries(a, b float64) float64 { return 1 - (1-a)*(1-b) }
