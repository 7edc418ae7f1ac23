package scheme

import (
	"math"

	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// This file is the two schemes in which every member of a subgroup sends its server a cumulative ACK:
// the first packet that it still waits for.
//
// Under rmtp2 a server passes up the least of them, and the sender keeps within a fixed window of what all have.
// Under mtcp a repair server answers for itself, and keeps a congestion window for its subgroup. The sender then
// stops when the most that any server has outstanding fills the smallest window.

// An ackState is what a member tells its server.
type ackState struct {
	awaited         int32
	leastWindow     float64 // under mtcp, and of a server only
	mostOutstanding int32   // likewise
}

// A member sends its ackState whenever that changes.
type member struct {
	reporter
	number int32 // among its server's members
	sent   ackState
}

// acknowledge repeats the ACK for an SPM, in case it was lost.
func (m *member) acknowledge(now sim.Time, s ackState, after role.Kind) {
	if s == m.sent && after != role.SPM {
		return
	}
	m.sent = s
	report := role.Report{Member: m.number, LeastWindow: s.leastWindow, MostOutstanding: s.mostOutstanding}
	m.send(now, s.awaited, role.Options{Report: report})
}

// A TreeLeaf is a receiver that acknowledges.
type TreeLeaf struct {
	*role.Receiver
	member member
}

// NewTreeLeaf wraps the receiver that has this number among its server's members.
func NewTreeLeaf(r *role.Receiver, number int32) *TreeLeaf {
	return &TreeLeaf{Receiver: r, member: member{reporter: reporter{port: r.Port}, number: number}}
}

// OnPacket acknowledges what the receiver has, or has given up.
func (l *TreeLeaf) OnPacket(now sim.Time, from role.Route, p role.Packet) {
	l.Receiver.OnPacket(now, from, p)
	if p.Kind != role.NCF || p.IsGone() {
		l.member.acknowledge(now, ackState{awaited: l.Awaited()}, p.Kind)
	}
}

// A TreePlace says where a server stands in the tree of ACKs.
type TreePlace struct {
	Port        role.Port
	Number      int32   // among its own server's members
	Members     int32   // of its subgroup
	Servers     []int32 // the numbers of those that are servers
	FixedWindow int32   // under rmtp2; 0 under mtcp
}

// A TreeServer gathers the ACKs of a subgroup.
type TreeServer struct {
	role.Server
	place  TreePlace
	member member

	heard   []ackState // the latest of each member
	least   int32      // among them
	atLeast int32      // how many members stand there
	window  congestionWindow
}

// NewTreeServer wraps a server. If that is the sender, it becomes its gate.
func NewTreeServer(server role.Server, place TreePlace) *TreeServer {
	t := &TreeServer{
		Server:  server,
		place:   place,
		member:  member{reporter: reporter{port: place.Port}, number: place.Number},
		heard:   make([]ackState, place.Members),
		atLeast: place.Members,
		window:  congestionWindow{packets: 1},
	}
	for _, number := range place.Servers {
		t.heard[number].leastWindow = math.Inf(1)
	}
	if sender, ok := server.(*role.Sender); ok {
		sender.Gate = t
	}
	return t
}

// Allows reports whether the window has room for a packet.
func (t *TreeServer) Allows(seq int32) bool {
	if t.place.FixedWindow > 0 {
		return seq-t.least < t.place.FixedWindow
	}
	all := t.ackState()
	return float64(all.mostOutstanding+1) <= all.leastWindow
}

// OnSend adds nothing to an original.
func (t *TreeServer) OnSend(sim.Time, int32) *role.Options { return nil }

// OnPacket takes an ACK itself, and lets the server take the rest.
func (t *TreeServer) OnPacket(now sim.Time, from role.Route, p role.Packet) {
	switch p.Kind {
	case role.ACK:
		t.onACK(now, p)
	case role.NAK:
		if p.Seq >= t.Trail() {
			t.window.cut(p.Seq, t.Next())
		}
		t.Server.OnPacket(now, from, p)
	case role.NCF, role.SPMR, role.NNAK:
		t.Server.OnPacket(now, from, p)
	default:
		t.Server.OnPacket(now, from, p)
		t.member.acknowledge(now, t.ackState(), p.Kind)
	}
}

func (t *TreeServer) onACK(now sim.Time, p role.Packet) {
	report := &p.Options.Report
	before := t.heard[report.Member].awaited
	t.heard[report.Member] = ackState{
		awaited:         p.Seq,
		leastWindow:     report.LeastWindow,
		mostOutstanding: report.MostOutstanding,
	}
	if before == t.least && p.Seq > before {
		t.atLeast--
	}
	if t.atLeast == 0 {
		t.findLeast()
		t.window.grow(t.least-before, t.least-1)
	}
	if sender, ok := t.Server.(*role.Sender); ok {
		sender.SendWhatIsDue(now)
		return
	}
	t.member.acknowledge(now, t.ackState(), p.Kind)
}

func (t *TreeServer) findLeast() {
	t.least = math.MaxInt32
	for _, heard := range t.heard {
		switch {
		case heard.awaited < t.least:
			t.least = heard.awaited
			t.atLeast = 1
		case heard.awaited == t.least:
			t.atLeast++
		}
	}
}

func (t *TreeServer) ackState() ackState {
	s := ackState{awaited: t.least}
	if t.place.FixedWindow > 0 {
		return s
	}
	if repairer, ok := t.Server.(*role.Repairer); ok {
		s.awaited = repairer.Awaited()
	}
	s.leastWindow = t.window.packets
	s.mostOutstanding = t.Next() - t.least
	for _, number := range t.place.Servers {
		s.leastWindow = min(s.leastWindow, t.heard[number].leastWindow)
		s.mostOutstanding = max(s.mostOutstanding, t.heard[number].mostOutstanding)
	}
	return s
}
