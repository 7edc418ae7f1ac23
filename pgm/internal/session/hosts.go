package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A slowHost has an application that reads at a limited rate from a finite buffer. While that is full, data is
// dropped before the protocol sees it, as it is at a full socket. So it is asked for again like any other loss.
type slowHost struct {
	role.Agent
	port           role.Port
	reader         *tally.Reader
	bufferMessages float64
}

func (h *slowHost) OnPacket(now sim.Time, from role.Route, p role.Packet) {
	if (p.Kind.IsData() || p.Kind == role.Parity) && h.reader.Unread(now) > h.bufferMessages {
		h.port.Driver.Note(now, h.port.Node, role.Note{Action: role.Overflowed, Seq: p.Seq})
		return
	}
	h.Agent.OnPacket(now, from, p)
}
