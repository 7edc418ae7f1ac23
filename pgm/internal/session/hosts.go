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
	Host
	port   role.Port
	reader *tally.Reader
	wire   *Wire

	emptyAtNs float64 // when the packets so far will have left a buffer of BufferBytes
}

func (h *slowHost) OnPacket(now sim.Time, from role.Route, p role.Packet) {
	if (p.Kind.IsData() || p.Kind == role.Parity) && !h.admit(now, p) {
		h.port.Driver.Note(now, h.port.Node, role.Note{Action: role.Overflowed, Seq: p.Seq})
		return
	}
	h.Agent.OnPacket(now, from, p)
}

// admit reports whether there is room for a packet, and then takes that room.
func (h *slowHost) admit(now sim.Time, p role.Packet) bool {
	if h.reader.Unread(now) > h.BufferMessages {
		return false
	}
	if h.BufferBytes == 0 {
		return true
	}
	startNs := max(h.emptyAtNs, float64(now))
	if (startNs-float64(now))/h.ReadNsPerByte > h.BufferBytes {
		return false
	}
	h.emptyAtNs = startNs + float64(float64(h.wire.Payload(p))*h.ReadNsPerByte)
	return true
}
