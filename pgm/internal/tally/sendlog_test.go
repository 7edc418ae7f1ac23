package tally

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgmsim/sim"
)

// A log takes a run at once if its delays share a bin and are short of the tail. Here they are close to doing so:
// bins are 64 ns wide, and a first message has set the tail near them or far above.
func TestASendLogIsExactAtTheEdgesOfABinAndOfTheTail(t *testing.T) {
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 5))
		pathDelay := 8192 + sim.Time(rng.IntN(128))
		firstDelay := pick(rng, pathDelay+sim.Time(rng.IntN(40)), 1<<20)
		packets := pick[int32](rng, 1, 2, 5, 70)
		c := sentAt(1, 0)
		var r Receiver
		c.Release(&r, 1, firstDelay)

		var log SendLog
		delays := []sim.Time{firstDelay}
		for seq := int32(1); seq <= packets; seq++ {
			leaves := sim.Time(seq) * 1000
			var offered []sim.Time
			for _, age := range pick(rng, []sim.Time{}, []sim.Time{10}, []sim.Time{20, 10}, []sim.Time{10, 3}) {
				offered = append(offered, leaves-age)
				delays = append(delays, age+pathDelay)
			}
			c.Send(leaves, offered, 0, false)
			log.Add(&c.Shard, seq, leaves)
		}
		log.Release(&c.Shard, &r, 1, packets+1, pathDelay)
		c.Finish(&r)

		want := map[float64]int64{}
		for _, delay := range delays {
			want[roundedMs(delay, slices.Max(delays))]++
		}
		if got := maps.Collect(c.App.Bins()); !maps.Equal(got, want) {
			t.Fatalf("seed %d: the bins are %v, want %v", seed, got, want)
		}
	}
}

func TestASendLogKeepsItsRowsOpen(t *testing.T) {
	c := sentAt(2, 10, 20)
	var log SendLog
	log.Clear(&c.Shard)
	same(t, "length", log.Len(), 0)
	for seq := range int32(2) {
		log.Add(&c.Shard, seq, 30)
		c.Deliver(new(Receiver), seq, 40)
	}
	same(t, "length", log.Len(), 2)
	same(t, "complete while logged", c.CompleteBefore(99), false)
	log.Clear(&c.Shard)
	same(t, "length", log.Len(), 0)
	same(t, "complete", c.CompleteBefore(99), true)
}
