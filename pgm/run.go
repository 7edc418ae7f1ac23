package pgm

import (
	"cmp"
	"context"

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
	return newLayout(&s).simulate(ctx, s.OnEvent != nil)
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
	plan.End = min(plan.End, l.stopsAt)
	plan.OnMemoryUse = membudget.Watcher(ctx)
	builder := newResultBuilder(l)
	collector := tally.NewCollector(len(builder.result.Receivers), builder.messages, builder.addPacket)
	collector.OnDelivery = l.OnDelivery
	collector.Sending.Waits.Span = l.Traffic.Span()
	outbox := &traffic.Outbox{
		Source:       source,
		Format:       l.format,
		Messages:     l.Traffic.Offered(),
		SendQueue:    l.Settings.SendQueue,
		Collector:    collector,
		Sizes:        plan.Wire.Sizes,
		FixedPayload: plan.Wire.FixedPayload,
	}
	outbox.Start()
	builder.firstOffer = outbox.ReadyAt()
	run := session.New(plan, outbox, builder.addReceiver)
	onProgress := l.OnProgress
	if onProgress == nil {
		onProgress = func(float64) {}
	}
	var err error
	if plainly {
		err = plain.Run(ctx, run, l.eventListener(), onProgress)
	} else {
		err = fast.Run(ctx, run, fast.Options{
			Workers:      l.Workers,
			OnProgress:   onProgress,
			Partitioning: l.partitioning,
			WithSender:   l.withSender,
			OnShortcuts:  l.onShortcuts,
		})
	}
	if err != nil {
		return nil, err
	}
	collector.Close()
	return builder.finish(run), nil
}
