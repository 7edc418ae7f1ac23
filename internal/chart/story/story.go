// Package story runs a scenario again, and keeps what happened to one packet on its way to one receiver.
package story

import (
	"context"
	"errors"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// A Request says which story to tell.
type Request struct {
	Seq int
	// Receiver is a node of the tree. 0 stands for one that never got the packet, or else the last that did.
	Receiver int
	// MostEvents limits the work: the events of all packets, until this one is done. 0 is no limit.
	MostEvents int
}

// ErrTooLong says that the run needs more events than the request allows.
var ErrTooLong = errors.New("the packet's recovery comes too late in the run")

var errDone = errors.New("the packet is done")

// A listener keeps one packet's events.
type listener struct {
	Request
	settings *pgm.Settings
	all      int
	events   []pgm.Event
	leftOut  int

	waiting map[int]bool // the receivers that are owed the packet, and lack it
	gaveUp  map[int]bool // those of them that have stopped asking
	last    int          // of those that have the packet
	onPath  []bool       // by node; nil until the receiver is known
}

// Tell stops the run as soon as the packet has arrived. A story without events is of a packet that was never sent.
func Tell(ctx context.Context, s pgm.Scenario, r Request) (*pb.Story, error) {
	l := &listener{Request: r, settings: &s.Settings, waiting: firstMembers(s), gaveUp: map[int]bool{}}
	if r.Receiver != 0 {
		l.onPath = PathTo(s.Tree, r.Receiver)
		l.waiting = map[int]bool{r.Receiver: true}
	}
	s.OnDelivery = nil
	if err := Replay(ctx, s, l.hear); err != nil && !errors.Is(err, errDone) {
		return nil, err
	}
	if l.Receiver != 0 {
		return l.story(s), nil
	}
	l.Receiver = l.slowest(s)
	if l.leftOut > 0 { // there were too many to keep, but those of one path will fit
		return Tell(ctx, s, l.Request)
	}
	l.onPath = PathTo(s.Tree, l.Receiver)
	l.events = slices.DeleteFunc(l.events, func(e pgm.Event) bool { return !l.concerns(e) })
	return l.story(s), nil
}

// firstMembers are the receivers that are there from the start.
func firstMembers(s pgm.Scenario) map[int]bool {
	members := lists.Set(s.Tree.Receivers())
	for _, h := range s.Hosts {
		if h.JoinsAt > 0 {
			delete(members, h.Node)
		}
	}
	return members
}

// concerns keeps what happens on the path, what comes to it from other branches, and what leaves it for a repairer.
func (l *listener) concerns(e pgm.Event) bool {
	switch {
	case l.onPath == nil:
		return true
	case !e.OnLink, isRedirected(e):
		return l.onPath[e.Node]
	}
	return l.onPath[e.To] && (l.onPath[e.Node] || e.Action == pgm.Sent)
}

func isRedirected(e pgm.Event) bool {
	goesDown := e.To > e.Node // a parent comes before its children
	return e.Kind == pgm.NAK && goesDown
}

func (l *listener) hear(e pgm.Event) error {
	const mostKept = 200_000
	l.all++
	if l.MostEvents > 0 && l.all > l.MostEvents {
		if len(l.gaveUp) == len(l.waiting) { // only a stray repair could still change the story
			return errDone
		}
		return ErrTooLong
	}
	// The numbers of these are not about one packet.
	isSignal := e.OnLink && (e.Kind == pgm.SPM || e.Kind == pgm.ACK)
	isAbout := IsAbout(l.settings, e, l.Seq) && !isSignal && e.Action != pgm.Started
	changesMembers := e.Action == pgm.Joined || e.Action == pgm.Left
	if !isAbout && !changesMembers || len(l.waiting) == 0 || !l.concerns(e) {
		return nil
	}
	l.count(e)
	switch {
	case changesMembers && !l.isSent():
	case len(l.events) < mostKept:
		l.events = append(l.events, e)
	default:
		l.leftOut++
	}
	if len(l.waiting) == 0 {
		return errDone
	}
	return nil
}

func (l *listener) isSent() bool { return len(l.events) > 0 }

// count keeps track of who still waits.
func (l *listener) count(e pgm.Event) {
	switch {
	case e.Action == pgm.Joined && !l.isSent():
		l.waiting[e.Node] = true
	case !l.waiting[e.Node]:
	case e.Action == pgm.GaveUp:
		l.gaveUp[e.Node] = true
	case e.Action == pgm.Left && !l.gaveUp[e.Node] && l.Receiver == 0:
		delete(l.waiting, e.Node)
	case e.Action == pgm.Delivered:
		delete(l.waiting, e.Node)
		delete(l.gaveUp, e.Node)
		l.last = e.Node
	}
}

func (l *listener) slowest(s pgm.Scenario) int {
	if v, ok := lists.Find(s.Tree.Receivers(), func(v int) bool { return l.waiting[v] }); ok {
		return v
	}
	return l.last
}
