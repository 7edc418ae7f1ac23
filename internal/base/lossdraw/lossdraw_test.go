package lossdraw

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomLinks(rng *rand.Rand, count int, loss func() float64) Links {
	links := NewLinks(count)
	for i := range count {
		links.Set(i, rng.Uint32(), ChanceOf(loss()))
	}
	return links
}

func TestEveryWayOfDrawingGivesTheSameBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	links := randomLinks(rng, 200, func() float64 { return min(max(1.2*rng.Float64()-0.1, 0), 1) })
	for range 2000 {
		first := rng.IntN(200)
		end := first + 1 + rng.IntN(200-first)
		packet := rng.Uint64()
		fastest := []uint64{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()}
		portable := slices.Clone(fastest)
		links.Losses(fastest, first, end, packet)
		links.portableLosses(portable, first, end, packet)
		for link := first; link < end; link++ {
			has := func(lost []uint64) bool { return lost[link/64]>>(link%64)&1 == 1 }
			want := Draw(links.keys[link], packet) < links.chances[link]
			if has(fastest) != want || has(portable) != want {
				t.Fatalf("link %d, from %d to %d: %b and %b, want %v", link, first, end, fastest, portable, want)
			}
		}
	}
}

// Over all pairs of 64 links, the joint losses have to follow the binomial law.
func TestLinksLoseIndependently(t *testing.T) {
	const (
		count   = 64
		packets = 200_000
		loss    = 0.05
	)
	rng := rand.New(rand.NewPCG(3, 4))
	links := randomLinks(rng, count, func() float64 { return loss })
	var both [count][count]float64
	for range packets {
		packet := rng.Uint64()
		var words [1]uint64
		links.Losses(words[:], 0, count, packet)
		lost := words[0]
		for i := range count {
			for j := 0; lost>>i&1 == 1 && j < i; j++ {
				both[i][j] += float64(lost >> j & 1)
			}
		}
	}
	const want = packets * loss * loss
	for i := range count {
		for j := range i {
			if math.Abs(both[i][j]-want) > 4.5*math.Sqrt(want) {
				t.Errorf("links %d and %d lose %v together, want about %v", i, j, both[i][j], want)
			}
		}
	}
}

// BenchmarkVectorDraw is the least that the simulator can spend on a packet and a link.
func BenchmarkVectorDraw(b *testing.B) {
	links := randomLinks(rand.New(rand.NewPCG(1, 2)), 64, func() float64 { return 0.05 })
	lost := make([]uint64, 1)
	for packet := uint64(0); b.Loop(); packet++ {
		links.Losses(lost, 0, 64, packet)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/64, "ns/link")
}
