package fast

import (
	"context"
	"errors"
	"sync"

	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// Options change how long a run takes, but not its result.
type Options struct {
	Workers int
	// OnProgress hears what share of the work is done.
	OnProgress   func(share float64)
	Partitioning Partitioning
	// WithSender are repair servers that have to be in the sender's zone.
	WithSender []int
	// OnShortcuts, which may be nil, hears of those of each zone, perhaps from several goroutines.
	OnShortcuts func(Shortcuts)
}

// Shortcuts count how often each was taken, so that a test can tell that it has met them.
type Shortcuts struct {
	downstream.Shortcuts
	Batched, BatchedByClass int64 // packets
	Confirmed               int64 // NCFs that only put off a wait
	Held                    int64 // packets that had to wait for the clock
	PassedFailed, Unicasts  int64 // packets through a server that has failed, and to an off-tree repairer
	LowerZones              int64
}

// A Partitioning is how finely a run is cut up. With the zero value it is not.
type Partitioning struct {
	LeastTreeNodes, LeastZoneNodes int
	EpochPackets                   int
}

// DefaultPartitioning is what measured best.
func DefaultPartitioning() Partitioning {
	return Partitioning{LeastTreeNodes: 1000, LeastZoneNodes: 6, EpochPackets: 4096}
}

// ErrNeedsOnePiece says that a run has to be made again without zones. They have run out of memory, at a moment
// that depends on the workers, or the sender's late SPMs may have changed the result.
var ErrNeedsOnePiece = errors.New("the run cannot be made in zones")

// A PassedUpError names the tops of zones that had a packet for the zone above, which had run on by then.
// The run has to be made again with those among Options.WithSender.
type PassedUpError struct{ Servers []int }

func (e *PassedUpError) Error() string { return "a packet has gone up out of a zone" }

type run struct {
	*session.Session
	Options
	regions      map[int]*region
	workers      []*worker
	spareInboxes sync.Pool
	passedUp     []int
	passedUpLock sync.Mutex
}

// Run drives a session to its end.
func Run(ctx context.Context, s *session.Session, o Options) error {
	r := &run{Session: s, Options: o, regions: map[int]*region{0: {}}}
	if o.Partitioning.Cuts(s.Plan, s.Collector.OnDelivery != nil) {
		r.regions = cut(s.Plan, o.Partitioning.LeastZoneNodes, o.WithSender)
	}
	first := r.regions[0]
	r.open(first)
	if len(r.regions) > 1 {
		return r.inEpochs(ctx, first)
	}
	err := first.zone.run(ctx, role.Never, func(now sim.Time) { r.report(now, now, 0) })
	r.finish(first.zone)
	*s = first.zone.Session
	return err
}

func (r *run) finish(z *zone) {
	z.finish()
	if z.sender == nil {
		z.taken.LowerZones++
	}
	if r.OnShortcuts != nil {
		z.taken.Shortcuts = z.down.Taken
		r.OnShortcuts(z.taken)
	}
}

// report tells of an epoch of which a share is done.
func (r *run) report(from, until sim.Time, share float64) {
	span := float64(r.Span)
	start := min(float64(from)/span, 1)
	r.OnProgress(start + share*(min(float64(until)/span, 1)-start))
}

// inEpochs keeps the rows that are open, and the inboxes, to the length of an epoch.
// A short run is one epoch, so that only the running zones take memory.
func (r *run) inEpochs(ctx context.Context, first *region) error {
	z := first.zone
	z.lateSPMs = map[sim.Time]load{}
	r.addWorkers()
	e := epoch{isOnly: r.Packets+r.LateSPMs <= r.Partitioning.EpochPackets}
	r.shareMemory(z, e.isOnly)
	for length := sim.Time(0); e.until != role.Never; {
		sent := r.Collector.Sent()
		length = max(length, r.Interval*sim.Time(max(r.Partitioning.EpochPackets, int(sent-r.Collector.Settled()))), 1)
		e.from = e.until
		e.until += length
		if e.isOnly || e.until >= r.End || z.isOver(e.from) {
			e.until = role.Never
		}
		if err := r.advance(ctx, first, e.until); err != nil {
			return err
		}
		if err := r.advanceBelow(ctx, first, e); err != nil {
			return err
		}
		if len(r.passedUp) > 0 {
			return &PassedUpError{Servers: r.passedUp}
		}
		if r.Collector.Sent() == sent {
			length *= 2 // as little is going on
		} else {
			length = 0
		}
	}
	if r.lateSPMsMayMatter(z) {
		return ErrNeedsOnePiece
	}
	r.takeOffLateSPMs(z.lateSPMs)
	for _, w := range r.workers {
		r.Collector.Merge(w.collector)
		r.takeOffLateSPMs(w.lateSPMs)
	}
	return nil
}

// An epoch is a span of time. The last has no end.
type epoch struct {
	from, until sim.Time
	isOnly      bool
}
