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
	delay := s.Row(seq).Deliver(r, now)
	if s.OnDelivery != nil {
		s.OnDelivery(int(seq), int(r.Node), delay)
	}
}

// Deliver is Shard's, but tells no listener. It returns the delay.
func (p *Row) Deliver(r *Receiver, now sim.Time) sim.Time {
	delay := now - p.SentAt
	r.Delivered++
	r.delays.add(delay)
	p.Missing--
	p.RaiseMakespan(delay, r.Node)
	return delay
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
