package infer

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/pgmwire"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func TestBadInputGetsOneClearError(t *testing.T) {
	captured := capture(t, fork(func(s *pgm.Scenario) { s.Traffic.Packets = 1000 }))
	edited := func(node int, keep func([]byte) bool) []byte {
		twin := session{captures: map[int][]byte{node: captured.captures[node]}}
		twin.edit(node, keep)
		return twin.captures[node]
	}
	otherSession := func(frame []byte) bool {
		frame[pgmAt+8] = 0
		return true
	}
	publisher := func(content []byte) func(*Request) {
		return func(r *Request) { r.Publisher = fileOf("p.pcap", content) }
	}
	subscriber := func(address string, contents ...[]byte) func(*Request) {
		return func(r *Request) {
			for _, content := range contents {
				s := observe.Subscriber{File: fileOf("s", content)}
				s.Address, _ = netip.ParseAddr(address)
				r.Subscribers = append(r.Subscribers, s)
			}
		}
	}
	own := captured.captures[0]
	twoSessions := slices.Concat(own, edited(0, otherSession)[24:])
	for want, change := range map[string]func(*Request){
		"no pcap or pcapng capture": publisher([]byte("seq\n1\n")),
		"the capture is empty":      publisher(own[:24]),
		"truncated":                 publisher(own[:30]),
		"packets is PGM":            publisher(edited(0, func(f []byte) bool { f[ipAt+9] = 6; return true })),
		"but no data":               publisher(edited(0, func(f []byte) bool { return f[typeAt] == pgmwire.SPM })),
		"more than once":            publisher(edited(0, func(f []byte) bool { f[seqAt+3] &^= 1; return true })),
		"runs backwards":            publisher(slices.Concat(own, own[24:])),
		"jumps by": publisher(edited(0, func(f []byte) bool {
			if f[typeAt] == pgmwire.ODATA && binary.BigEndian.Uint32(f[seqAt:]) == 500 {
				f[seqAt] = 0x40
			}
			return true
		})),
		"is a subscriber's capture": publisher(captured.captures[first]),
		"--session: 00676d73696d.1000 (10.0.0.1 to 239.192.0.1:7500, 1,000 packets), 70": publisher(twoSessions),

		`no session "7501"`:        func(r *Request) { r.Session = "7501" },
		"but of 00676d73696d.1000": subscriber("", edited(first, otherSession)),
		"at the same time": subscriber("",
			edited(first, func(f []byte) bool { return f[typeAt] != pgmwire.ODATA })),
		"does not tell its address": subscriber("",
			edited(first, func(f []byte) bool { return f[typeAt] != pgmwire.NAK })),
		"the NAKs of 3 hosts":       subscriber("", own),
		"are both from 10.0.0.2":    subscriber("", captured.captures[first], captured.captures[first]),
		"and not from 10.0.0.4":     subscriber("10.0.0.4", captured.captures[first]),
		"is the publisher":          subscriber("10.0.0.1", []byte("seq\n")),
		"does not tell whose it is": subscriber("", []byte("seq\n5\n")),
		`s:3: "5.5" is no sequence`: subscriber("10.0.0.9", []byte("seq\n5\n5.5\n")),
		"s: this is neither":        subscriber("10.0.0.9", []byte("first,last\n5,7\n")),
		"the numbers 0 to 999":      subscriber("10.0.0.9", []byte("seq\n77777\n")),
		"repaired or not":           subscriber("10.0.0.2", []byte("seq\n")),
		"the file is empty":         subscriber("10.0.0.9", nil),
		"10.0.0.3 is no leaf":       func(r *Request) { r.Shape = shapeOf(t, "from,to\np,10.0.0.2\np,10.0.0.4\n") },
	} {
		r := captured.request()
		change(&r)
		if _, err := Run(t.Context(), r); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, without %q", err, want)
		}
	}

	r := captured.request()
	publisher(twoSessions)(&r)
	r.Session = "00676d73696d.1000"
	n, err := Run(t.Context(), r)
	if err != nil || n.session.ID.String() != r.Session || len(n.session.Packets) != 1000 {
		t.Errorf("the second session gives %v", err)
	}
}

// FuzzCaptures takes any file for the publisher's and for a subscriber's.
func FuzzCaptures(f *testing.F) {
	s := scenarioOn(treeOf("10.0.0.1,a,1,0.1\na,10.0.0.2,1,0.2\na,10.0.0.3,2,0.2\n"), 12, 1)
	s.Traffic.Drain = sim.Second
	captured := capture(f, s)
	f.Add(captured.captures[0], captured.captures[2])
	f.Add(captured.captures[0], []byte("time;seq\n1;\"0x3\"\n"))
	f.Fuzz(func(t *testing.T, publisher, subscriber []byte) {
		r := captured.request()
		r.Publisher = fileOf("p", publisher)
		r.Subscribers = []observe.Subscriber{{File: fileOf("s", subscriber), Named: netip.MustParseAddr("10.0.0.2")}}
		n, err := Run(t.Context(), r)
		if err != nil && !badinput.Is(err) {
			t.Fatal(err)
		}
		if err == nil && n.network != nil && strings.Contains(n.config()+n.networkTable().CSV(), "NaN") {
			t.Fatal(n.config(), n.networkTable().CSV())
		}
	})
}
