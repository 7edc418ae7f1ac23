package pgm

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

// publisher offers ten bursts a second of messages of 100 bytes, under libzmq's default mark.
func publisher(burst, messages int, limitBps float64) Scenario {
	s := scenario(treeOf("pub,a,10,0\npub,b,10,0\n"), "zeromq", messages)
	s.Traffic.PacketBytes = 1416
	s.Traffic.MessageBytes = 100
	s.Traffic.MessagesPerSecond = float64(10 * burst)
	s.Traffic.BurstMessages = burst
	s.Settings.RateLimitBps = limitBps
	s.Settings.SendQueue = 1000
	return s
}

// The figures were recorded from libzmq 4.3.4, and were the same in two runs each.
func TestTheSendQueueDropsWhatLibzmqDrops(t *testing.T) {
	for _, c := range []struct {
		burst, messages     int
		perSecond, limitBps float64
		lost, packets       int
	}{
		{3000, 15_000, 5000, 200e6, 10_000, 360},
		{1500, 15_000, 15_000, 200e6, 5000, 720},
		{900, 9000, 9000, 200e6, 1500, 540},
		{900, 9000, 4500, 20e6, 1500, 540},
		{700, 7000, 7000, 200e6, 300, 486},
		{50, 20_000, 10_000, 2e6, 12_200, 584},
	} {
		s := publisher(c.burst, c.messages, c.limitBps)
		s.Traffic.MessagesPerSecond = c.perSecond
		r := Must(Run(t.Context(), s))
		isRight := r.Receivers[0].AppLost == int64(c.lost) && r.Lost == Losses{SendQueue: 2 * int64(c.lost)}
		if !isRight || r.Unsent != c.lost || r.Offered != c.messages || r.Sent < c.packets-2 || r.Sent > c.packets+2 {
			t.Errorf("%+v: %+v were lost, and %d of %d unsent, in %d packets", c, r.Lost, r.Unsent, r.Offered, r.Sent)
		}
	}
}

func TestAReceiverLosesOnlyWhatWasDroppedWhileItWasAMember(t *testing.T) {
	s := publisher(1500, 15_000, 200e6)
	s.Hosts = []Host{{Node: s.node("b"), JoinsAt: 250 * ms, LeavesAt: 650 * ms}}
	b := Must(Run(t.Context(), s)).Receivers[1]
	// The bursts at 300 to 600 ms are its own.
	if b.AppLost != 4*500 || b.AppExcused != 6*1500 {
		t.Errorf("it has lost %d, and is excused %d", b.AppLost, b.AppExcused)
	}
}

func TestWhatStillWaitsInTheSendQueueIsUnsent(t *testing.T) {
	s := publisher(1500, 1500, 1e6)
	s.Settings.Bucket = Capacity{Packets: 1}
	s.Settings.Packing = false
	s.Traffic.Drain = 0
	r := Must(Run(t.Context(), s))
	if r.Lost.SendQueue != 2*500 || r.Sent+r.Unsent != 1500 || r.App.Lost != 2*(1500-int64(r.Receivers[0].Delivered)) {
		t.Errorf("%d were sent, %d unsent and %d lost: %+v", r.Sent, r.Unsent, r.App.Lost, r.Lost)
	}
}

func TestTheLongestBacklogIsCountedWithoutAMark(t *testing.T) {
	bursts := publisher(3000, 9000, 200e6)
	// Two messages come in the time that one takes, so half are left when the last comes. One is in a packet.
	tooFast := publisher(1, 1000, 156*8*1000)
	tooFast.Traffic.MessagesPerSecond = 2000
	tooFast.Settings.Packing = false
	tooFast.Settings.Bucket = Capacity{Time: sim.Microsecond}
	tooFast.Traffic.PacketBytes = 100
	for want, s := range map[int]Scenario{3000: bursts, 499: tooFast, 1: publisher(1, 100, 0)} {
		s.Settings.SendQueue = 0
		if r := Must(Run(t.Context(), s)); r.MostWaiting != want || r.App.Lost > 0 {
			t.Errorf("%d have waited, and %d are lost; want %d and 0", r.MostWaiting, r.App.Lost, want)
		}
	}
}
