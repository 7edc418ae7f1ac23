package story

import (
	"cmp"
	"slices"

	"pgmsim/internal/base/prose"
	"pgmsim/internal/chart"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// The most that a story holds.
const (
	mostColumns = 12
	mostEvents  = 300
	mostOffPath = 40 // packets from other branches
)

// story puts the events in the form that chart.Story draws.
func (l *listener) story(s pgm.Scenario) *pb.Story {
	story := &pb.Story{Seq: uint32(l.Seq), EventsLeftOut: uint32(l.leftOut)}
	var columnOf map[int]uint32
	story.NodeNames, columnOf = columns(s, l.Receiver)
	elsewhere := uint32(len(story.NodeNames))
	story.NodeNames = append(story.NodeNames, "")
	offPath := 0
	for _, e := range l.events {
		event := l.told(e, columnOf)
		if !l.onPath[e.Node] {
			event.Node = elsewhere
			offPath++
		}
		switch {
		case event.Action == string(pgm.Sent) && event.Node == event.To:
		case event.Node == elsewhere && offPath > mostOffPath:
			story.EventsLeftOut++
		default:
			story.Events = append(story.Events, event)
		}
	}
	// A long story keeps its beginning and its end.
	extra := len(story.Events) - mostEvents
	if extra > 0 {
		story.Events = slices.Delete(story.Events, mostEvents/2, mostEvents/2+extra)
		story.EventsLeftOut += uint32(extra)
	}
	return story
}

func (l *listener) told(e pgm.Event, columnOf map[int]uint32) *pb.Story_Event {
	event := &pb.Story_Event{AtNs: int64(e.At), Action: string(e.Action), Node: columnOf[e.Node]}
	switch {
	case !e.OnLink:
	case !l.onPath[e.To]:
		event.Action = chart.ActionRedirected
	default:
		event.Packet = e.Kind.String()
		event.To = columnOf[e.To]
		event.ArrivalNs = int64(e.Arrival)
	}
	if e.Options != nil && e.Options.Proactive {
		event.Packet = chart.PacketProactive
	}
	return event
}

// columns gives each node on the way to a receiver its own, or on a long way one to several.
func columns(s pgm.Scenario, receiver int) (names []string, columnOf map[int]uint32) {
	path := append(slices.Collect(s.Tree.Up(receiver)), 0)
	slices.Reverse(path)
	name := func(v int) string { return prose.Shorten(cmp.Or(s.Tree.Label(v), s.Tree.ID(v)), chart.MostNameRunes) }
	inner := path[1 : len(path)-1]
	size := max((len(inner)+mostColumns-3)/(mostColumns-2), 1)
	names = []string{withRole(name(0), "sender")}
	columnOf = map[int]uint32{0: 0}
	for group := range slices.Chunk(inner, size) {
		text := name(group[0])
		if len(group) > 1 {
			text += " to " + name(group[len(group)-1])
		}
		serves := slices.IndexFunc(group, func(v int) bool { return roleOf(s, v) != "" })
		if serves >= 0 {
			text = withRole(text, roleOf(s, group[serves]))
		}
		for _, v := range group {
			columnOf[v] = uint32(len(names))
		}
		names = append(names, text)
	}
	columnOf[receiver] = uint32(len(names))
	return append(names, withRole(name(receiver), "receiver")), columnOf
}

func withRole(name, role string) string {
	if name == role {
		return name
	}
	return name + "\n" + role
}

// roleOf is empty for a plain router.
func roleOf(s pgm.Scenario, v int) string {
	isServer := slices.Contains(s.Servers, v)
	switch {
	case slices.ContainsFunc(s.Failures, func(f pgm.Failure) bool { return f.Node == v }):
		return "failing repair server"
	case slices.Contains(s.Repairers, v), isServer && !s.Settings.Routers:
		return "repair server"
	case isServer, slices.Contains(s.Routers, v):
		return "PGM router"
	}
	return ""
}
