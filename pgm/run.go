package pgm

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/membudget"
	"pgmsim/pgm/internal/fast"
	"pgmsim/pgm/internal/plain"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
	"pgmsim/pgm/internal/traffic"
)

// Run simulates a scenario. It ends when nothing is left to do, or at the drain time.
func Run(ctx context.Context, s Scenario) (*Result, error) {
	if s.Tree == nil {
		return nil, badinput.Errorf("the scenario has no tree")
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	return newLayout(&s).simulate(ctx, s.needsPlainDriver())
}

// needsPlainDriver is true for what the fast driver cannot do exactly.
func (s *Scenario) needsPlainDriver() bool { return s.OnEvent != nil || s.changesRoutesOrMembers() }

// changesRoutesOrMembers reports whether a NAK may go elsewhere than to a node's server, or a receiver be away.
func (s *Scenario) changesRoutesOrMembers() bool {
	isOffTree := slices.ContainsFunc(s.Repairers, s.Tree.IsReceiver)
	return isOffTree || len(s.Failures) > 0 || slices.ContainsFunc(s.Hosts, Host.isTransient)
}

func (h Host) isTransient() bool { return h.JoinsAt > 0 || h.LeavesAt > 0 }

// simulate makes a run again, in one piece, if a storm has ended its zones.
func (l *layout) simulate(ctx context.Context, plainly bool) (*Result, error) {
	result, err := l.simulateOnce(ctx, plainly)
	if errors.Is(err, fast.ErrOutOfMemory) {
		l.partitioning = fast.Partitioning{}
		runtime.GC() // so that the two attempts do not add up
		return l.simulateOnce(ctx, plainly)
	}
	return result, err
}

func (l *layout) simulateOnce(ctx context.Context, plainly bool) (*Result, error) {
	if l.Traffic.Recording == nil {
		return l.simulateFrom(ctx, l.Traffic.generator(l.Seed), plainly)
	}
	replay := l.Traffic.Recording.replay()
	result, err := l.simulateFrom(ctx, replay, plainly)
	whole, replayErr := replay.Close()
	if !whole {
		replayErr = cmp.Or(replayErr, badinput.Errorf("the recorded traffic changed during the run; start it again"))
	}
	if err := cmp.Or(err, replayErr); err != nil {
		return nil, err
	}
	return result, nil
}

func (l *layout) simulateFrom(ctx context.Context, source traffic.Source, plainly bool) (*Result, error) {
	plan := l.plan()
	plan.OnMemoryUse = membudget.Watcher(ctx)
	builder := newResultBuilder(l)
	collector := tally.NewCollector(len(builder.result.Receivers), builder.messages, builder.addPacket)
	collector.OnDelivery = l.OnDelivery
	collector.Sending.Waits.Span = l.Traffic.Span()
	outbox := &traffic.Outbox{
		Source:       source,
		Format:       l.format,
		Messages:     l.Traffic.Offered(),
		Collector:    collector,
		Sizes:        plan.Wire.Sizes,
		FixedPayload: plan.Wire.FixedPayload,
	}
	outbox.Start()
	run := session.New(plan, outbox, builder.addReceiver)
	onProgress := l.OnProgress
	if onProgress == nil {
		onProgress = func(float64) {}
	}
	var err error
	if plainly {
		err = plain.Run(ctx, run, l.eventListener(), onProgress)
	} else {
		err = fast.Run(ctx, run, fast.Options{Workers: l.Workers, OnProgress: onProgress, Partitioning: l.partitioning})
	}
	if err != nil {
		return nil, err
	}
	collector.Close()
	return builder.finish(run), nil
}
