package predict

import "math"

// This file is the NCFs that an agent overhears. Each that comes in a back-off or a wait, without the repair
// that goes with it, starts the wait for data again.

// overheard is the NCFs that have reached an agent for others' NAKs, given that it still lacks the packet.
type overheard struct {
	grid   grid
	count  curve // their mean number
	areaMs curve // the integral of that
}

func (o overheard) areaUntil(p point) float64 {
	start := p.cell - 1
	return o.areaMs[start] + p.share*o.grid.widthMs(p.cell)*(o.count[start]+o.count.at(p))/2
}

// overhear holds each requester back by the NCFs for the others of its branch.
func (fp *fixedPoint) overhear(r *recovery) {
	const leastTrusted = 1e-7 // under that, a ratio of two interpolated values is noise
	s := fp.scope
	ncfs := overheard{grid: fp.grid, count: fp.newCurve(), areaMs: fp.newCurve()}
	for i, m := range s.eachAgent {
		f := &r.holdUps[i]
		// An NCF went with each repair that it missed, but only down the branch that asked.
		ownBranch := clamp((s.branches[m.branch].losers - m.miss()) / (s.losers - m.miss()))
		for at := 1; at < len(fp.grid); at++ {
			before := ncfs.count[at-1]
			ncfs.count[at] = before
			if f.unasked[at] > leastTrusted {
				ncfs.count[at] = max(before, ownBranch*m.fromServer.down*f.missed[at]/f.unasked[at])
			}
			ncfs.areaMs[at] = ncfs.areaMs[at-1] + fp.grid.widthMs(at)*(before+ncfs.count[at])/2
		}
		f.requester.suppress(ncfs, fp.backoffMs, fp.scratch)
		f.requester.stretchRounds(ncfs, fp.backoffMs)
	}
}

// suppress puts off the first NAKs that an NCF forestalls.
func (a *requester) suppress(ncfs overheard, backoffMs float64, scratch curve) {
	g := a.grid
	suppressed := scratch
	suppressed[0] = 0
	noticed := g.cursor()
	for i := 1; i < len(g); i++ {
		noticedMs := g.middleMs(i) - a.nakTiming.roundTripMs - backoffMs/2
		inBackoff := ncfs.count.at(a.left[i]) - ncfs.count.at(noticed.seek(noticedMs))
		suppressed[i] = suppressed[i-1] - math.Expm1(-inBackoff)*(a.first[i]-a.first[i-1])
	}
	// An NCF that falls in an even back-off cuts off a third of the longest one, on average.
	putOffMs := a.nakTiming.dataWaitMs + backoffMs/2 - backoffMs/3
	resumed := g.cursor()
	for i := 1; i < len(g); i++ {
		stillHeld := suppressed[i] - suppressed.at(resumed.seek(g[i]-putOffMs))
		a.first[i] = max(a.first[i]-stillHeld, a.first[i-1])
	}
}

// stretchRounds lengthens each round by the wait for a spell without NCFs, as long as a wait and a back-off.
func (a *requester) stretchRounds(ncfs overheard, backoffMs float64) {
	const few = 1e-6
	g := a.grid
	spellMs := a.nakTiming.dataWaitMs + backoffMs/2
	start := g.cursor()
	afterNCF := g.cursor()
	afterNone := g.cursor()
	for i := 1; i < len(g); i++ {
		from := start.seek(g.middleMs(i) - a.nakTiming.roundTripMs - spellMs)
		until := a.left[i]
		heard := ncfs.count.at(until) - ncfs.count.at(from)
		putOffMs := 0.0
		if heard >= few {
			// Were they spread evenly, the wait would be so many spells, and their mean time half way through one.
			spells := math.Expm1(heard)/heard - 1
			meanTimeMs := (spellMs*ncfs.count.at(until) - ncfs.areaUntil(until) + ncfs.areaUntil(from)) / heard
			putOffMs = spells * 2 * atLeast(meanTimeMs, 0)
		}
		a.afterNCF[i] = afterNCF.seek(g[i] - a.nakTiming.confirmedMs - putOffMs)
		a.afterNone[i] = afterNone.seek(g[i] - a.nakTiming.unconfirmedMs() - putOffMs)
	}
}
