package rareloss

import (
	"cmp"
	"context"
	"iter"
	"math"
	"sort"

	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file runs the sender for a while, over links that lose nothing. That shows when its packets leave, whatever
// the traffic, the packing and the rate limit, and whether any queue comes near its limit.

// A sending is such a run. It stands for a stream that repeats it without end.
type sending struct {
	atMs     []float64 // when each packet leaves
	periodMs float64
	isRandom bool

	messagesPerPacket float64
	messageBytes      float64 // the mean
	bps, limitBps     float64 // with headers; the second is 0 for none
	windowPackets     int     // the smaller of the sender's and a receiver's
	longestQueueingMs float64 // on the slowest link
}

const (
	mostPackets = 1 << 23
	// randomMargin is by how much the longest queue of a year exceeds that of the run, where arrivals are random.
	// It grows with the logarithm of the time.
	randomMargin = 3
)

func (n *network) margin() int {
	if n.Traffic.Poisson {
		return randomMargin
	}
	return 1
}

func (n *network) watchSender(ctx context.Context) (*sending, error) {
	s, tightest, err := n.senderAlone()
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	sent := &sending{isRandom: s.Traffic.Poisson}
	s.OnPacket = func(seq int, p pgm.PacketResult) {
		if seq >= mostPackets {
			stop(refuse("the traffic has over %d million packets to follow", mostPackets>>20))
			return
		}
		sent.atMs = append(sent.atMs, p.SentAt.Ms())
		sent.longestQueueingMs = max(sent.longestQueueingMs, p.Makespan.Ms())
	}
	r, err := pgm.Run(ctx, s)
	if err := cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	switch {
	case len(r.FullQueues) > 0:
		return nil, n.refuseQueue(tightest[r.FullQueues[0].Node])
	case r.Lost.SendQueue > 0:
		return nil, refuse("the send queue can fill, and then decides what is lost")
	case r.Unsent > 0 || r.BacklogGrowth >= sim.Millisecond:
		return nil, refuse("the sender falls behind its rate limit, so its backlog decides what is lost")
	}
	sent.describe(s.Traffic, r)
	return sent, nil
}

func (n *network) refuseQueue(v int) error {
	return refuse("the queue on the link to %s can fill, and then decides what is lost", n.name(v))
}

func (s *sending) describe(t pgm.Traffic, r *pgm.Result) {
	s.periodMs = max(t.Span().Ms(), s.atMs[len(s.atMs)-1]-s.atMs[0])
	s.messagesPerPacket = float64(t.Offered()) / float64(r.Sent)
	messagesPerSecond := sim.Second.Ms() * float64(t.Offered()) / t.Span().Ms()
	s.messageBytes = r.PayloadBps / units.BitsPerByte / messagesPerSecond
	s.bps = r.SentBps
	s.limitBps = r.LimitBps
	s.windowPackets = min(r.WindowPackets, r.ReceiveWindowPackets)
}

// intervalMs is the mean time between packets.
func (s *sending) intervalMs() float64 { return s.periodMs / float64(len(s.atMs)) }

// timeMs is when a packet of the endless stream leaves.
func (s *sending) timeMs(seq int) float64 {
	return s.atMs[seq%len(s.atMs)] + float64(seq/len(s.atMs))*s.periodMs
}

func (s *sending) samples() int {
	const most = 20_000
	return min(len(s.atMs), most)
}

// sampled yields packets from all over the run. The golden ratio keeps them out of step with any pattern.
func (s *sending) sampled() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range s.samples() {
			seq := i
			if s.samples() < len(s.atMs) {
				_, place := math.Modf(float64(i) * math.Phi)
				seq = int(place * float64(len(s.atMs)))
			}
			if !yield(seq) {
				return
			}
		}
	}
}

// packetsWithin gives the share of the packets that are followed by each number of others within a time.
func (s *sending) packetsWithin(ms float64) []float64 {
	const most = 200 // which stands for any more
	shares := make([]float64, most+1)
	for seq := range s.sampled() {
		packets := sort.Search(most, func(i int) bool { return s.timeMs(seq+i+1)-s.timeMs(seq) >= ms })
		shares[packets] += 1 / float64(s.samples())
	}
	return shares
}

func (s *sending) longestPauseMs() (longest float64) {
	for seq := range s.atMs {
		longest = max(longest, s.timeMs(seq+1)-s.timeMs(seq))
	}
	return longest
}
