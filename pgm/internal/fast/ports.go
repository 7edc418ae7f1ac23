package fast

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// Each role has a role.Driver of its own, so that no call has to look up who makes it.

type memberDriver struct{ member *member }

func (m *member) port() role.Port { return role.Port{Driver: memberDriver{m}, Node: role.Node(m.node)} }

// Send takes a packet at a time that may be ahead of the clock.
func (d memberDriver) Send(now sim.Time, _ role.Node, to role.Route, p role.Packet) {
	m := d.member
	z := m.zone
	if to == role.Inward {
		z.inbox(z.servers[m.node], now, p)
		return
	}
	z.sendUp(now, m, p)
}

// Note keeps the index of gaps. Of a repair server's upper half, no figure counts anything.
func (d memberDriver) Note(now sim.Time, _ role.Node, n role.Note) {
	m := d.member
	z := m.zone
	switch n.Action {
	case role.Missed, role.Overlooked:
		z.gaps.open(m.node, n.Seq)
	case role.Recovered, role.Forgot:
		z.gaps.close(m.node, n.Seq)
	case role.Ignored:
		z.NoteIgnored(int(m.record.Node), n.Seq)
		return
	}
	if !m.Relays {
		z.NoteAtReceiver(now, &m.record, n)
	}
}

func (d memberDriver) Reserve(bytes int) bool { return d.member.zone.Meter.Reserve(bytes) }

type serverDriver struct{ server *server }

func (s *server) port() role.Port { return role.Port{Driver: serverDriver{s}, Node: role.Node(s.node)} }

func (d serverDriver) Send(now sim.Time, _ role.Node, to role.Route, p role.Packet) {
	s := d.server
	z := s.zone
	switch {
	case to == role.Up:
		z.sendUp(now, &z.members[s.node], p)
	case p.Kind == role.SPM:
		z.sendSPM(now, s, p)
	default:
		z.sendDown(now, s, to, p)
	}
}

func (d serverDriver) Note(_ sim.Time, _ role.Node, n role.Note) {
	s := d.server
	z := s.zone
	if n.Action == role.Ignored {
		z.NoteIgnored(int(z.net.InTree(s.node)), n.Seq)
		return
	}
	z.Collector.CountAtServer(s == z.sender, n)
}

func (d serverDriver) Reserve(bytes int) bool { return d.server.zone.Meter.Reserve(bytes) }
