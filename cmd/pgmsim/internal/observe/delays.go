package observe

import (
	"iter"
	"math"
	"slices"
	"sync"

	"pgmsim/sim"
)

// Delays gathers the delays of first copies at some receivers, captured or simulated, in any order.
type Delays struct {
	Receivers int

	lock       sync.Mutex
	first, end int32     // the packets that all of them cover
	longestMs  []float32 // by packet: +Inf if one never got it, and 0 if none has a copy to go by
}

// NewDelays takes the number of packets.
func NewDelays(packets int) *Delays {
	return &Delays{end: int32(packets), longestMs: make([]float32, packets)}
}

// Add takes one delivery. It is not for several goroutines at once.
func (d *Delays) Add(packet int32, delay sim.Time) {
	d.longestMs[packet] = max(d.longestMs[packet], float32(delay.Ms()), math.SmallestNonzeroFloat32)
}

// Lose marks a packet that a receiver never got.
func (d *Delays) Lose(packet int32) { d.longestMs[packet] = float32(math.Inf(1)) }

// addReceiver takes all of a capture's deliveries, and returns their mean.
func (d *Delays) addReceiver(record *Record, deliveries iter.Seq2[int32, sim.Time]) (meanMs float64) {
	d.lock.Lock()
	defer d.lock.Unlock()
	d.Receivers++
	d.first = max(d.first, record.First)
	d.end = min(d.end, record.End)
	for _, packet := range record.Unrepaired {
		d.Lose(packet)
	}
	var count, sumMs float64
	for packet, delay := range deliveries {
		d.Add(packet, delay)
		count++
		sumMs += delay.Ms()
	}
	return sumMs / count
}

// Makespans are as in runs.csv. A figure is NaN if no packet is complete.
type Makespans struct {
	MeanMs, MedianMs, P99Ms, MaxMs float64
}

// Makespans are over the packets that all of the receivers cover. It takes nil.
func (d *Delays) Makespans() Makespans {
	none := math.NaN()
	m := Makespans{MeanMs: none, MedianMs: none, P99Ms: none, MaxMs: none}
	if d == nil {
		return m
	}
	sorted := slices.Clone(d.longestMs[d.first:max(d.first, d.end)])
	sorted = slices.DeleteFunc(sorted, func(ms float32) bool { return ms == 0 })
	slices.Sort(sorted)
	complete, _ := slices.BinarySearch(sorted, float32(math.Inf(1)))
	if complete == 0 {
		return m
	}
	sorted = sorted[:complete]
	sum := 0.0
	for _, ms := range sorted {
		sum += float64(ms)
	}
	m.MeanMs = sum / float64(complete)
	m.MedianMs = float64(quantile(sorted, 0.5))
	m.P99Ms = float64(quantile(sorted, 0.99))
	m.MaxMs = float64(quantile(sorted, 1))
	return m
}
