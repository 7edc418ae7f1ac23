package tally

import "pgmsim/sim"

// A Receiver is what one receiver has had.
type Receiver struct {
	Losses    *Losses // nil until it has any
	NAKs      int64
	App       App
	Node      int32 // in the tree
	Delivered int32
	delays    sum
}

// MeanDelayMs is 0 if nothing was delivered.
func (r *Receiver) MeanDelayMs() float64 {
	return r.delays.float() / float64(max(r.Delivered, 1)) / float64(sim.Millisecond)
}

// Deliver records a receiver's first copy of a packet.
func (s *Shard) Deliver(r *Receiver, seq int32, now sim.Time) {
	row := s.Row(seq)
	delay := now - row.SentAt
	r.Delivered++
	r.delays.add(delay)
	row.Missing--
	row.RaiseMakespan(delay, r.Node)
	if s.OnDelivery != nil {
		s.OnDelivery(int(seq), int(r.Node), delay)
	}
}

// A Copy is a receiver's first of a packet.
type Copy struct {
	To        *Receiver
	At        sim.Time
	IsInOrder bool // so that the application gets it at once
}

// DeliverAll is Deliver for some copies of one packet, and Release for those in order. It tells no listener.
// It uses the slice as its own.
func (s *Shard) DeliverAll(seq int32, copies []Copy) {
	row := s.Row(seq)
	var latest sim.Time
	var slowest int32
	inOrder := 0
	for _, c := range copies {
		c.To.Delivered++
		c.To.delays.add(c.At - row.SentAt)
		node := c.To.Node
		if c.At == latest {
			slowest = min(slowest, node)
		}
		if c.At > latest {
			slowest = node
		}
		latest = max(latest, c.At)
		copies[inOrder].To = c.To
		copies[inOrder].At = c.At
		if c.IsInOrder {
			inOrder++
		}
	}
	row.Missing -= int32(len(copies))
	row.RaiseMakespan(latest-row.SentAt, slowest)
	s.releaseAll(row, copies[:inOrder])
}

// RaiseMakespan makes it no shorter than a receiver's delay. Of equals, the lowest node is the slowest.
func (p *Row) RaiseMakespan(delay sim.Time, node int32) {
	if delay >= p.Makespan && (delay > p.Makespan || node < p.Slowest) {
		p.Makespan = delay
		p.Slowest = node
	}
}

// Forget records that a receiver can no longer get a packet.
func (s *Shard) Forget(seq int32) { s.Row(seq).forgotten++ }

// Finish adds a receiver's sums to the shard's, once it will get no more.
func (s *Shard) Finish(r *Receiver) {
	s.App.merge(&r.App.Summary)
	s.AppExcused += r.App.Excused
}
