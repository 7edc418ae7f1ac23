package role

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pgmsim/sim"
)

// A rig drives one role by a script, and records all that the role does. A line of a script has a time in ns,
// what happens then, and after a colon exactly what the role is to note and send, in order:
//
//	5 NAK 1 more=2+3 from=0: Asked 1, NCF 1 to 0    a packet comes by link 0; or from above, if no link is named
//	9 timer: NAK 1 to up                            its deadline comes. Only those that do something are listed
//	9 wait:                                         nothing happens
//	9 deadline: 19                                  when it next wants OnTimer
//	9 gaps: 1 PastTrail unconfirmed                 one of the rig's queries
//
// A line that ends in a comma goes on in the next, and # starts a comment.
type rig struct {
	t       *testing.T
	agent   Agent
	queries map[string]func() string

	now       sim.Time
	done      []string // by the role, in this step
	freeBytes int
}

const (
	rigNode  = 9
	rigBytes = 1 << 30
)

func newRig(t *testing.T) *rig { return &rig{t: t, freeBytes: rigBytes} }

func (r *rig) port() Port { return Port{Driver: r, Node: rigNode} }

func (r *rig) Reserve(bytes int) bool {
	r.freeBytes -= bytes
	return r.freeBytes >= 0
}

func (r *rig) Send(now sim.Time, from Node, to Route, p Packet) {
	route, isNamed := map[Route]string{Up: "up", Subgroup: "all", Inward: "inward"}[to]
	if !isNamed {
		route = fmt.Sprint(to)
	}
	text := packetText(p)
	if p.Options != nil && text == packetText(Packet{Kind: p.Kind, Seq: p.Seq, Trail: p.Trail}) {
		text += " with empty options"
	}
	r.record(now, from, text+" to "+route)
}

const rigLinks = 3

var actionNames = map[Action]string{
	Received: "Received", Missed: "Missed", Overlooked: "Overlooked", Suppressed: "Suppressed", GaveUp: "GaveUp",
	Recovered: "Recovered", Forgot: "Forgot", Released: "Released", Skipped: "Skipped", Overflowed: "Overflowed",
	Rebuilt: "Rebuilt", Joined: "Joined", Started: "Started", Left: "Left", Asked: "Asked", AskedMore: "AskedMore",
	Repaired: "Repaired", Encoded: "Encoded", GotNullNAK: "GotNullNAK", FellBack: "FellBack",
	Eliminated: "Eliminated", Discarded: "Discarded", Ignored: "Ignored",
}

func (r *rig) Note(now sim.Time, at Node, n Note) {
	text := fmt.Sprint(actionNames[n.Action], " ", n.Seq)
	if n.Fault != (Fault{}) {
		text += " " + faultText(n.Fault)
	}
	r.record(now, at, text)
}

func (r *rig) record(now sim.Time, node Node, text string) {
	if now != r.now || node != rigNode {
		r.t.Fatalf("at %d, %s is stamped with time %d and node %d", r.now, text, now, node)
	}
	const most = 1000
	if len(r.done) == most {
		r.t.Fatalf("at %d the role does not stop: %s", now, text)
	}
	r.done = append(r.done, text)
}

// play goes on from where the last script has ended.
func (r *rig) play(script string) {
	r.t.Helper()
	want := scriptLines(script)
	var got []string
	for _, line := range want {
		head, _, _ := strings.Cut(line, ":")
		at, event, _ := strings.Cut(head, " ")
		got = append(got, r.runTimers(sim.Time(number(at)))...)
		if event != "timer" {
			r.step(event)
			got = append(got, r.line(event))
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		r.t.Errorf("-want +got:\n%s", diff)
	}
}

func scriptLines(script string) (lines []string) {
	var words []string
	for line := range strings.Lines(script) {
		line, _, _ = strings.Cut(line, "#")
		words = append(words, strings.Fields(strings.ReplaceAll(line, "_", ""))...)
		if len(words) > 0 && !strings.HasSuffix(words[len(words)-1], ",") {
			lines = append(lines, strings.Join(words, " "))
			words = nil
		}
	}
	return lines
}

func (r *rig) runTimers(until sim.Time) (lines []string) {
	for calls := 0; r.agent.Deadline() <= until; calls++ {
		const most = 1000
		if calls == most {
			r.t.Fatalf("at %d the deadline does not move on", r.now)
		}
		r.now = max(r.now, r.agent.Deadline())
		r.agent.OnTimer(r.now)
		if len(r.done) > 0 {
			lines = append(lines, r.line("timer"))
		}
	}
	r.now = until
	return lines
}

func (r *rig) step(event string) {
	switch {
	case event == "wait":
	case event == "deadline":
		r.done = []string{strings.Replace(fmt.Sprint(r.agent.Deadline()), fmt.Sprint(Never), "never", 1)}
	case r.queries[event] != nil:
		r.done = []string{r.queries[event]()}
	default:
		text, link, isFromBelow := strings.Cut(event, " from=")
		from := Up
		if isFromBelow {
			from = Route(number(link))
		}
		p := parsePacket(text)
		r.agent.OnPacket(r.now, from, p)
		if packetText(p) != text {
			r.t.Fatalf("%s has become %s, though other nodes share its options", text, packetText(p))
		}
	}
}

func (r *rig) line(event string) string {
	line := fmt.Sprintf("%d %s: %s", r.now, event, strings.Join(r.done, ", "))
	r.done = nil
	return strings.TrimSpace(line)
}

// given has some packets come from above at once, whatever the role does about them.
func (r *rig) given(packets ...string) *rig {
	for _, p := range packets {
		r.step(p)
	}
	r.runTimers(r.now)
	r.done = nil
	return r
}

func number(text string) int32 {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		panic(err)
	}
	return int32(n)
}

func faultText(f Fault) string {
	text := map[Cause]string{
		StillAsking: "StillAsking", OutOfNCFRetries: "OutOfNCFRetries", OutOfDataRetries: "OutOfDataRetries",
		PastTrail: "PastTrail", PastWindow: "PastWindow", BehindGap: "BehindGap", NoSPM: "NoSPM",
		Unnoticed: "Unnoticed",
	}[f.Cause]
	if f.Unconfirmed {
		text += " unconfirmed"
	}
	if f.ServersAbove > 0 {
		text += fmt.Sprint(" above=", f.ServersAbove)
	}
	return text
}

func packetText(p Packet) string {
	var o Options
	if p.Options != nil {
		o = *p.Options
	}
	more := strings.ReplaceAll(strings.Trim(fmt.Sprint(o.More), "[]"), " ", "+")
	fields := fmt.Sprintf("trail=%d more=%s end=%d count=%d index=%d backoff=%d repairer=%d acker=%d "+
		"first=%t gone=%t proactive=%t bypass=%t",
		p.Trail, more, o.GroupEnd, o.Count, o.Index, o.Backoff, o.Repairer, o.Acker,
		o.First, o.Gone != nil, o.Proactive, o.Bypass)
	text := fmt.Sprint(p.Kind, " ", p.Seq)
	for field := range strings.FieldsSeq(fields) {
		if _, value, _ := strings.Cut(field, "="); value != "" && value != "0" && value != "false" {
			text += " " + strings.TrimSuffix(field, "=true")
		}
	}
	return text
}

func parsePacket(text string) Packet {
	words := strings.Fields(text)
	p := Packet{Seq: number(words[1])}
	for p.Kind < Kinds && p.Kind.String() != words[0] {
		p.Kind++
	}
	for _, word := range words[2:] {
		name, value, _ := strings.Cut(word, "=")
		if name == "trail" {
			p.Trail = number(value)
			continue
		}
		if p.Options == nil {
			p.Options = new(Options)
		}
		setOption(p.Options, name, value)
	}
	return p
}

func setOption(o *Options, name, value string) {
	switch name {
	case "more":
		for seq := range strings.SplitSeq(value, "+") {
			o.More = append(o.More, number(seq))
		}
	case "end":
		o.GroupEnd = number(value)
	case "count":
		o.Count = number(value)
	case "index":
		o.Index = number(value)
	case "backoff":
		o.Backoff = sim.Time(number(value))
	case "repairer":
		o.Repairer = Node(number(value))
	case "gone":
		o.Gone = &Fault{Cause: PastTrail}
	default:
		flags := map[string]*bool{"first": &o.First, "proactive": &o.Proactive, "bypass": &o.Bypass}
		*flags[name] = true
	}
}
