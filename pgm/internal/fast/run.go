package fast

import (
	"context"
	"errors"
	"sync"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// Options change how long a run takes, but not its result.
type Options struct {
	Workers int
	// OnProgress hears what share of the work is done.
	OnProgress func(share float64)
	Grain      Grain
}

// A Grain is how finely a run is cut up. With the zero value it is not.
type Grain struct {
	LeastTreeNodes, LeastZoneNodes int
	StretchPackets                 int
}

// BestGrain is what measured best.
func BestGrain() Grain { return Grain{LeastTreeNodes: 2000, LeastZoneNodes: 6, StretchPackets: 4096} }

// ErrStorm says that zones have run out of memory. At what moment depends on the workers,
// so the run has to be made again in one piece.
var ErrStorm = errors.New("the zones are out of memory")

type run struct {
	*session.Session
	Options
	regions    map[int]*region
	workers    []*worker
	spareFeeds sync.Pool
}

// Run drives a session to its end.
func Run(ctx context.Context, s *session.Session, o Options) error {
	r := &run{Session: s, Options: o, regions: map[int]*region{0: {}}}
	if o.Grain != (Grain{}) && len(s.Parts) >= o.Grain.LeastTreeNodes && canCut(s) {
		r.regions = cut(s.Plan, o.Grain.LeastZoneNodes)
	}
	first := r.regions[0]
	r.open(first)
	if len(r.regions) > 1 {
		return r.inStretches(ctx, first)
	}
	err := first.zone.run(ctx, role.Never, func(now sim.Time) { r.report(now, now, 0) })
	first.zone.finish()
	*s = first.zone.Session
	return err
}

// report tells of a stretch of which a share is done.
func (r *run) report(from, until sim.Time, share float64) {
	span := float64(r.Span)
	start := min(float64(from)/span, 1)
	r.OnProgress(start + share*(min(float64(until)/span, 1)-start))
}

// inStretches keeps the rows that are open, and the feeds, to the length of a stretch.
// A short run is one stretch, so that only the zones in hand take memory.
func (r *run) inStretches(ctx context.Context, first *region) error {
	z := first.zone
	z.lateSPMs = map[sim.Time]load{}
	r.hireWorkers()
	s := stretch{isOnly: r.Packets+r.LateSPMs <= r.Grain.StretchPackets}
	r.shareMemory(z, s.isOnly)
	for length := sim.Time(0); s.until != role.Never; {
		sent := r.Book.Sent()
		length = max(length, r.Interval*sim.Time(max(r.Grain.StretchPackets, int(sent-r.Book.Settled()))), 1)
		s.from = s.until
		s.until += length
		if s.isOnly || s.until >= r.End || z.isOver(s.from) {
			s.until = role.Never
		}
		if err := r.advance(ctx, first, s.until); err != nil {
			return err
		}
		if err := r.advanceBelow(ctx, first, s); err != nil {
			return err
		}
		if r.Book.Sent() == sent {
			length *= 2 // as little is going on
		} else {
			length = 0
		}
	}
	r.takeOffLateSPMs(z.lateSPMs)
	for _, w := range r.workers {
		r.Book.Merge(w.book)
		r.takeOffLateSPMs(w.lateSPMs)
	}
	return nil
}

// A stretch is a span of time. The last has no end.
type stretch struct {
	from, until sim.Time
	isOnly      bool
}
