package replay

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"pgmsim/internal/base/pgmwire"
)

// A TSI names a session (RFC 3208, 3.1).
type TSI struct {
	GSI        [6]byte
	SourcePort uint16
}

func (t TSI) String() string { return fmt.Sprintf("%x.%d", t.GSI, t.SourcePort) }

// A Packet is one of PGM, of any type. Its slices last until the next is read.
type Packet struct {
	Number   int // in the capture, from 1
	AtNs     int64
	From, To netip.Addr
	InUDP    bool
	Session  TSI
	DataPort uint16
	Type     uint8 // as in pgmwire
	IsParity bool

	// Seqs has the number of data, the leading edge of an SPM, or all that a NAK or an NCF lists.
	Seqs  []uint32
	Trail uint32 // of data and SPMs

	DataBytes int
	Data      []byte // as much as was captured

	BackoffUs int // that an NCF or an SPM tells the receivers to use; or 0

	// Of an SPM.
	Path           netip.Addr // where NAKs are to go
	GroupPackets   int        // in a transmission group; 0 without parity
	ParityOnDemand bool
}

// readPacket returns errNoMessage for a frame that is not PGM's.
func (fr frame) readPacket(p *Packet) error {
	d, err := fr.datagram()
	if err != nil {
		return err
	}
	v := d.payload
	switch d.protocol {
	case layers.IPProtocolTCP:
		return errNoMessage
	case layers.IPProtocolUDP:
		if v, err = d.udpPayload(); err != nil {
			return err
		}
		if v.wireBytes >= pgmHeaderBytes && len(v.data) < pgmHeaderBytes {
			return errSnapped
		}
		if !looksLikePGM(v) {
			return errNoMessage
		}
	}
	*p = Packet{Number: fr.number, AtNs: fr.atNs, From: d.from, To: d.to, Seqs: p.Seqs[:0]}
	p.InUDP = d.protocol == layers.IPProtocolUDP
	if err := p.readHeader(v); err != nil {
		return err
	}
	return p.readFields(v)
}

func (p *Packet) readHeader(v view) error {
	const gsiAt = 8
	if err := v.needs(pgmHeaderBytes); err != nil {
		return err
	}
	p.Type = v.data[pgmTypeAt]
	p.IsParity = v.data[pgmOptionsAt]&pgmwire.FlagParity != 0
	p.DataBytes = int(v.uint16At(pgmDataLengthAt))
	p.Session = TSI{GSI: [6]byte(v.data[gsiAt:]), SourcePort: v.uint16At(sourcePortAt)}
	p.DataPort = v.uint16At(destinationPortAt)
	switch p.Type {
	case pgmwire.NAK, pgmwire.NNAK, pgmwire.SPMR, pgmwire.ACK, pgmwire.POLR: // these go up, with the ports swapped
		p.Session.SourcePort, p.DataPort = p.DataPort, p.Session.SourcePort
	}
	return nil
}

func (p *Packet) readFields(v view) error {
	const (
		trailAt = 20
		leadAt  = 24
		pathAt  = 32
	)
	fixedBytes, ok := pgmFixedBytes(v)
	if !ok {
		return errMalformed
	}
	if err := v.needs(fixedBytes); err != nil {
		return err
	}
	switch p.Type {
	case pgmwire.ODATA, pgmwire.RDATA:
		p.Seqs = append(p.Seqs, v.uint32At(pgmSeqAt))
		p.Trail = v.uint32At(trailAt)
		p.Data = v.after(max(v.wireBytes-p.DataBytes, fixedBytes)).data
		return nil
	case pgmwire.SPM:
		p.Seqs = append(p.Seqs, v.uint32At(leadAt))
		p.Trail = v.uint32At(trailAt)
		p.Path, _ = netip.AddrFromSlice(v.data[pathAt:fixedBytes]) // its length is that of a family
	case pgmwire.NAK, pgmwire.NCF:
		p.Seqs = append(p.Seqs, v.uint32At(pgmSeqAt))
	default:
		return nil
	}
	if v.data[pgmOptionsAt]&pgmwire.FlagOptions == 0 {
		return nil
	}
	return p.readOptions(v.after(fixedBytes))
}

// readOptions is section 9.
func (p *Packet) readOptions(v view) error {
	const (
		headBytes = 4
		lengthAt  = 1
		bitsAt    = 3
	)
	for isLast := false; !isLast; {
		if err := v.needs(headBytes); err != nil {
			return err
		}
		length := int(v.data[lengthAt])
		if length < headBytes {
			return errMalformed
		}
		if err := v.needs(length); err != nil {
			return err
		}
		values := v.data[headBytes:length]
		switch kind := v.data[0] &^ pgmwire.OptEnd; {
		case kind == pgmwire.OptNAKList:
			for ; len(values) >= wordBytes; values = values[wordBytes:] {
				p.Seqs = append(p.Seqs, binary.BigEndian.Uint32(values))
			}
		case kind == pgmwire.OptNAKBackoff && len(values) >= wordBytes:
			p.BackoffUs = int(binary.BigEndian.Uint32(values))
		case kind == pgmwire.OptParityPrm && len(values) >= wordBytes:
			p.GroupPackets = int(binary.BigEndian.Uint32(values))
			p.ParityOnDemand = v.data[bitsAt]&pgmwire.ParityOnDemand != 0
		}
		isLast = v.data[0]&pgmwire.OptEnd != 0
		v = v.after(length)
	}
	return nil
}
