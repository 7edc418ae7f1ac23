package replay

import (
	"errors"
	"net/netip"

	"github.com/gopacket/gopacket/layers"
)

// A segment is the data that one packet carries for a flow.
type segment struct {
	flow
	bytes  int
	seq    uint32 // of TCP's first byte, or of PGM's packet
	opens  bool   // a TCP connection, whose numbers start afresh
	tunnel tunnel
}

var errTCPFragment = errors.New("it is a TCP segment in IP fragments, whose size is not read")

// segment returns as much of the flow as it got to know with an error too.
func (fr frame) segment() (segment, error) {
	d, err := fr.datagram()
	s := segment{flow: flow{from: netip.AddrPortFrom(d.from, 0), to: netip.AddrPortFrom(d.to, 0)}}
	s.tunnel = d.tunnel
	if err != nil {
		return s, err
	}
	if err := d.payload.needs(portsBytes); err != nil {
		return s, err
	}
	s.from = netip.AddrPortFrom(d.from, d.payload.uint16At(sourcePortAt))
	s.to = netip.AddrPortFrom(d.to, d.payload.uint16At(destinationPortAt))
	switch d.protocol {
	case layers.IPProtocolTCP:
		err = s.readTCP(d)
	case layers.IPProtocolUDP:
		err = s.readUDP(d)
	default:
		err = s.readRawPGM(d)
	}
	return s, err
}

// All three protocols begin with their ports.
const (
	sourcePortAt      = 0
	destinationPortAt = 2
	portsBytes        = 4
)

func (s *segment) readTCP(d datagram) error {
	const (
		seqAt        = 4
		offsetAt     = 12
		flagsAt      = 13
		leastBytes   = 20
		bytesPerWord = 4
		synBit       = 0x02
		resetBit     = 0x04
	)
	s.protocol = protocolTCP
	v := d.payload
	if err := v.needs(flagsAt + 1); err != nil {
		return err
	}
	headerBytes := int(v.data[offsetAt]>>4) * bytesPerWord
	switch {
	case d.isFragment:
		return errTCPFragment
	case headerBytes < leastBytes || headerBytes > v.wireBytes:
		return errMalformed
	case v.data[flagsAt]&resetBit != 0:
		return errNoMessage
	}
	s.bytes = v.wireBytes - headerBytes
	s.seq = v.uint32At(seqAt)
	s.opens = v.data[flagsAt]&synBit != 0
	if s.opens {
		s.seq++
	}
	return nil
}

// udpPayload takes UDP's header off.
func (d datagram) udpPayload() (view, error) {
	const (
		lengthAt    = 4
		lengthEnd   = 6
		headerBytes = 8
	)
	v := d.payload
	if err := v.needs(lengthEnd); err != nil {
		return view{}, err
	}
	totalBytes := int(v.uint16At(lengthAt))
	if totalBytes < headerBytes || totalBytes > v.wireBytes && !d.isFragment {
		return view{}, errMalformed
	}
	return v.first(totalBytes).after(headerBytes), nil
}

func (s *segment) readUDP(d datagram) error {
	s.protocol = protocolUDP
	payload, err := d.udpPayload()
	if err != nil {
		return err
	}
	if !looksLikePGM(payload) {
		s.bytes = payload.wireBytes
		return nil
	}
	// PGM's own source port tells two sessions of one host apart.
	s.from = netip.AddrPortFrom(d.from, payload.uint16At(sourcePortAt))
	return s.readPGM(payload)
}
