package observe

import (
	"encoding/binary"
	"net/netip"

	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/replay"
	"pgmsim/sim"
)

// signs are what the publisher's capture gives away of the stack and its settings.
type signs struct {
	framed, unframed int // packets of data that have ZeroMQ's framing, and that cannot have it

	lists, repeatedLists int
	listFrom             netip.Addr // of the latest NAK, if that had a list
	listSeq              uint32
	repeats              []repeat

	nakAt       sim.Time // of the latest
	repairWaits []sim.Time
	// Of the late repairs: those that a NAK set off, those that a timer did, and those that followed one of these.
	onNAK, onTimer, afterTimer int
	late, lateSinceNAK         int
	onNAKByChance              float64 // how many would come right after a NAK, if something else set them off
	timerAt                    sim.Time
}

// A repeat is a NAK for a packet that has had an NCF.
type repeat struct {
	Ask
	receiver *Receiver
	sinceNCF sim.Time // the latest
}

// mostSamples of one kind are kept, from the start of the session.
const mostSamples = 200_000

// What a host takes to answer a packet: mostly, and at the most.
const (
	atOnce   = sim.Millisecond / 2
	promptly = 2 * sim.Millisecond
)

func (s *signs) seeData(p *replay.Packet) {
	const (
		offsetBytes = packetsize.ZeroMQOffset
		noStart     = 0xffff
	)
	if s.framed+s.unframed >= mostSamples || len(p.Data) < min(p.DataBytes, offsetBytes) {
		return
	}
	if p.DataBytes <= offsetBytes {
		s.unframed++
		return
	}
	offset := int(binary.BigEndian.Uint16(p.Data))
	switch {
	case offset == noStart:
	case areFrames(p.Data, offsetBytes+offset, p.DataBytes):
		s.framed++
	default:
		s.unframed++
	}
}

// areFrames reports whether ZMTP 1.0's frames fill some data from a place on, as far as it was captured.
// Only a full packet may end within a frame.
func areFrames(data []byte, at, dataBytes int) bool {
	const (
		longLength      = 0xff
		longLengthBytes = 9
		moreFlag        = 1
		leastFullBytes  = 400
	)
	frames := 0
	for ; at+1 < len(data); frames++ {
		length, lengthBytes := uint64(data[at]), 1
		if length == longLength {
			if at+longLengthBytes >= len(data) {
				return frames > 0
			}
			length, lengthBytes = binary.BigEndian.Uint64(data[at+1:]), longLengthBytes
		}
		if length == 0 || length >= 1<<31 || data[at+lengthBytes] > moreFlag {
			return false
		}
		at += lengthBytes + int(length)
	}
	return frames > 0 && (at <= dataBytes || dataBytes >= leastFullBytes)
}

func (s *signs) seeNAK(now sim.Time, p *replay.Packet) {
	if p.From == s.listFrom && len(p.Seqs) == 1 && p.Seqs[0] == s.listSeq {
		s.repeatedLists++
	}
	s.onNAKByChance += float64(s.lateSinceNAK) * float64(atOnce) / float64(max(now-s.nakAt, atOnce))
	s.lateSinceNAK = 0
	s.nakAt = now
	s.listFrom = netip.Addr{}
	if len(p.Seqs) > 1 {
		s.lists++
		s.listFrom = p.From
		s.listSeq = p.Seqs[0]
	}
}

func (s *signs) seeRepeat(r repeat) {
	if len(s.repeats) < mostSamples && r.sinceNCF > promptly {
		s.repeats = append(s.repeats, r)
	}
}

func (s *signs) seeRepair(now, wait sim.Time) {
	if len(s.repairWaits) >= mostSamples {
		return
	}
	s.repairWaits = append(s.repairWaits, wait)
	if wait <= promptly {
		return
	}
	s.late++
	s.lateSinceNAK++
	switch {
	case now-s.nakAt <= atOnce:
		s.onNAK++
	case now-s.timerAt <= atOnce:
		s.afterTimer++
	case now-s.nakAt > promptly:
		s.onTimer++
		s.timerAt = now
	}
}
