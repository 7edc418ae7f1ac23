package infer

import (
	"context"
	"fmt"
	"slices"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/sim"
)

// A Request is what the user gives.
type Request struct {
	Publisher   observe.File
	Subscribers []observe.Subscriber
	Session     string   // may be empty if there is only one
	Shape       *Shape   // nil to infer that too
	Backoff     sim.Time // 0 to read it from the NAKs

	Workers  int
	Progress func(step string, share float64) // of the steps after reading
}

// An Inference is all that has been found.
type Inference struct {
	request    Request
	session    *observe.Session
	stack      *observe.Stack
	dropShare  float64 // of the publisher's capture, outside its holes
	unrepaired []observe.Unrepaired
	makespans  observe.Makespans
	witnesses  []*witness

	network *network // nil if the captures do not give one
	missing string   // then why
	traffic traffic
	check   *check // nil until there is one
}

// Run reads the captures, and infers what they allow. It writes nothing.
func Run(ctx context.Context, r Request) (*Inference, error) {
	s, err := observe.ReadPublisher(r.Publisher, r.Session, r.Backoff)
	if err != nil {
		return nil, err
	}
	if err := s.AddSubscribers(ctx, r.Subscribers, r.Workers); err != nil {
		return nil, err
	}
	r.Shape.noteRouters(s)
	n := &Inference{request: r, session: s, stack: &s.Stack, dropShare: s.DropShare().Fraction()}
	n.unrepaired = s.Unrepaired()
	n.makespans = s.Delays.Makespans()
	n.traffic = findTraffic(s)
	n.witnesses = findWitnesses(s)
	if n.missing = n.whatIsMissing(); n.missing != "" {
		return n, nil
	}
	n.network, err = n.findNetwork(ctx)
	return n, err
}

// Notes say what was left out of the files.
func (n *Inference) Notes() []string { return n.session.Notes }

// mostReceivers bounds the memory of the search, which grows with their square.
const mostReceivers = 500

// whatIsMissing is empty if a network can be inferred.
func (n *Inference) whatIsMissing() string {
	const addRecords = "Add the subscribers' captures, or their logs of missed sequence numbers."
	s := n.session
	hasDelays := n.request.Shape.hasDelays() ||
		slices.ContainsFunc(n.witnesses, func(w *witness) bool { return w.delay.source != unmeasured })
	switch {
	case len(n.witnesses) == 0 && s.Parity.IsUsed():
		return "The session has parity, so a receiver rebuilds a lost packet without naming it in a NAK. " + addRecords
	case len(n.witnesses) == 0 && s.Routers != nil:
		return fmt.Sprintf("PGM routers or repair servers seem to hide the receivers behind them: %s. %s",
			s.Routers[0], addRecords)
	case len(n.witnesses) == 0 && n.stack.AdaptsBackoff():
		return "The publisher adapts the back-off, so the time of a NAK does not tell who else was silenced. " +
			addRecords
	case len(n.witnesses) == 0 && n.stack.WindowCutsBackoff:
		return fmt.Sprintf("The window lasts only %s, so receivers give packets up before they ask for them. %s",
			units.Time(s.WindowTime().Ms(), 2), addRecords)
	case len(n.witnesses) == 0 && n.lacksNAKs():
		return "The capture has repairs, but none of the NAKs for them. Those are unicast: " +
			"capture at the publisher, in both directions."
	case lists.Sum(n.witnesses, (*witness).signsOfLoss) == 0:
		return "No receiver has lost a packet, and only losses show a tree. " +
			"Capture for longer, at the publisher and in both directions."
	case !slices.ContainsFunc(n.witnesses, func(w *witness) bool { return w.showsLoss(s) }):
		return "The only losses are where the publisher's capture has a hole, or is about to end. Capture for longer."
	case len(n.witnesses) > mostReceivers:
		return fmt.Sprintf("There are %d receivers, and a tree is inferred for at most %d.",
			len(n.witnesses), mostReceivers)
	case !hasDelays:
		return "No receiver's delay can be measured, as no NAK for a single packet goes from one to the publisher. " +
			"Give the delays with --shape, or capture with clocks that agree."
	}
	return ""
}
