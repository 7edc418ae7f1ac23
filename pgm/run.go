package pgm

import (
	"context"

	"pgmsim/internal/base/badinput"
	"pgmsim/pgm/internal/fast"
	"pgmsim/pgm/internal/plain"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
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
func (s *Scenario) needsPlainDriver() bool { return s.OnEvent != nil }

func (l *layout) simulate(ctx context.Context, plainly bool) (*Result, error) {
	c := newCollector(l)
	book := tally.NewBook(len(c.result.Receivers), c.messages, c.addPacket)
	book.OnDelivery = l.OnDelivery
	book.Sending.Waits.Span = c.makespans.Span
	run := session.New(l.plan(), book, c.addReceiver)
	var err error
	if plainly {
		err = plain.Run(ctx, run, l.eventListener())
	} else {
		err = fast.Run(ctx, run)
	}
	if err != nil {
		return nil, err
	}
	book.Close()
	return c.finish(run), nil
}
