package pgm

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// A repair server may yet pass on a packet that its receiver has given up. That must not keep all later ones open.
func TestMemoryDoesNotGrowAfterAPacketIsGivenUpBelowAServer(t *testing.T) {
	s := scenario(treeOf("pub,a,1,0\na,r,1,0\n"), "local", 400_000)
	s.Servers = []int{s.node("a")}
	s.Settings.DataRetries = 0
	s.Drops = []Drop{
		{From: s.node("a"), To: s.node("r"), Kind: ODATA, Nth: 5},
		{From: s.node("a"), To: s.node("r"), Kind: RDATA, Nth: 1},
	}
	s.MemoryBytes = 32 << 20 // for about 170,000 open packets
	s.OnPacket = func(int, PacketResult) {}
	r := Must(Run(t.Context(), s))
	if r.CutShortAt != 0 || r.Lost != (Losses{DataRetries: 1}) {
		t.Errorf("it was cut short at %v, and lost %+v", r.CutShortAt, r.Lost)
	}
}
