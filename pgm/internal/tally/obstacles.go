package tally

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"
	"sync"

	"pgmsim/internal/base/units"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// Obstacles know which packets each obstacle has met. The zero value is ready, and goroutines may share it.
type Obstacles struct {
	lock      sync.Mutex
	met       map[place][]uint64 // a bit for each sequence number
	overflows map[direction]*Overflow
	// LatestOverflowAt is when any queue last dropped a packet.
	LatestOverflowAt sim.Time
}

type place struct {
	obstacle Obstacle
	node     int32
}

type direction struct {
	node int32
	up   bool
}

const wordBits = 64

// Add records that a packet has met an obstacle at a node.
func (o *Obstacles) Add(obstacle Obstacle, node, seq int32) {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.met == nil {
		o.met = map[place][]uint64{}
	}
	at := place{obstacle: obstacle, node: node}
	words := o.met[at]
	word := int(seq / wordBits)
	if word >= len(words) {
		words = append(words, make([]uint64, word+1-len(words))...)
		o.met[at] = words
	}
	words[word] |= 1 << (seq % wordBits)
}

// Met reports whether Add was told of that.
func (o *Obstacles) Met(obstacle Obstacle, node, seq int32) bool {
	o.lock.Lock()
	defer o.lock.Unlock()
	words := o.met[place{obstacle: obstacle, node: node}]
	word := int(seq / wordBits)
	return word < len(words) && words[word]>>(seq%wordBits)&1 != 0
}

// Count is of the packets that have met an obstacle at a node.
func (o *Obstacles) Count(obstacle Obstacle, node int32) (packets int) {
	for _, word := range o.met[place{obstacle: obstacle, node: node}] {
		packets += bits.OnesCount64(word)
	}
	return packets
}

// An Overflow is what the queue in one direction of a link has dropped. Package pgm explains the fields.
type Overflow struct {
	Node             int
	Up               bool
	Drops, Originals int64
	ArrivalBps       float64
	LongestBusy      sim.Time
}

// AddOverflow takes a packet that found the queue above a node full.
func (o *Obstacles) AddOverflow(node int32, d sim.Discard) {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.overflows == nil {
		o.overflows = map[direction]*Overflow{}
	}
	way := direction{node: node, up: d.Up}
	busy := d.Start - d.BusySince
	queue := o.overflows[way]
	if queue == nil {
		seconds := float64(busy) / float64(sim.Second)
		queue = &Overflow{Node: int(node), Up: d.Up, ArrivalBps: float64(units.BitsPerByte*d.ArrivedBytes) / seconds}
		o.overflows[way] = queue
	}
	o.LatestOverflowAt = max(o.LatestOverflowAt, d.Start)
	queue.Drops++
	queue.LongestBusy = max(queue.LongestBusy, busy)
	if role.Kind(d.Packet.Kind) == role.ODATA {
		queue.Originals++
	}
}

// Overflows are by node, and the way down first.
func (o *Obstacles) Overflows() []*Overflow {
	return slices.SortedFunc(maps.Values(o.overflows), func(a, b *Overflow) int {
		switch {
		case a.Node != b.Node:
			return cmp.Compare(a.Node, b.Node)
		case a.Up:
			return 1
		}
		return -1
	})
}
