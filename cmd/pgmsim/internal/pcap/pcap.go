// Package pcap writes simulated packets in RFC 3208's wire format, over raw IPv4.
package pcap

import (
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/gopacket/gopacket"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/pgmwire"
	"pgmsim/pgm"
	"pgmsim/sim"
)

const (
	nanosecondMagic = 0xa1b23c4d
	linkTypeRaw     = 101

	sourcePort, dataPort = 1000, 7500
)

// A Writer takes the events of one link, or of one host.
type Writer struct {
	out      io.Writer
	settings pgm.Settings
	nodes    Addresses
	hops     []hop
	groups   map[int]groupSizes // by their first number

	spms, polls uint32
}

// groupSizes are the payloads of a transmission group's data.
type groupSizes struct {
	bytes int // of one packet
	vary  bool
}

// A crossing is an event on the link. Its options are zero if it has none.
type crossing struct {
	pgm.Event
	pgm.PacketOptions
}

// isODATA is true of proactive parity too.
func (c crossing) isODATA() bool { return c.Kind == pgm.ODATA || c.Proactive }

func words(values ...uint32) (data []byte) {
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, v)
	}
	return data
}

// NewWriter starts a capture at a node, or on the link above it.
func NewWriter(out io.Writer, s pgm.Scenario, nodes Addresses, node int) (*Writer, error) {
	const (
		version    = 2<<16 | 4
		snapLength = 65535
	)
	_, err := out.Write(words(nanosecondMagic, version, 0, 0, snapLength, linkTypeRaw))
	w := &Writer{out: out, settings: s.Settings, nodes: nodes, hops: hopsAbove(s, node), groups: map[int]groupSizes{}}
	return w, err
}

// Observe takes every event of the run, because parity tells of data that may never reach the link.
func (w *Writer) Observe(e pgm.Event) {
	if !e.OnLink || e.Kind != pgm.ODATA || e.Node != 0 || !w.hasParity() {
		return
	}
	first := e.Seq - e.Seq%w.settings.FECGroup
	sizes, isKnown := w.groups[first]
	differs := isKnown && sizes.bytes != e.PayloadBytes
	w.groups[first] = groupSizes{bytes: e.PayloadBytes, vary: sizes.vary || differs}
}

func (w *Writer) hasParity() bool { return w.settings.FECProactive > 0 || w.settings.FECOnDemand }

// Write adds a packet, stamped with a time.
func (w *Writer) Write(e pgm.Event, at sim.Time) error {
	c := crossing{Event: e, PacketOptions: *cmp.Or(e.Options, &pgm.PacketOptions{})}
	packet := w.packet(c)
	size := uint32(packetsize.IPHeader + len(packet))
	if size > math.MaxUint16 {
		return badinput.Errorf("a packet of %d bytes does not fit into IPv4; lower traffic.packet_size", size)
	}
	const (
		versionAndLength = 0x45
		timeToLive       = 16
	)
	from, to := w.addresses(c)
	ip := words(versionAndLength<<24|size, 0, timeToLive<<24|pgmwire.IPProtocol<<16, from, to)
	binary.BigEndian.PutUint16(ip[10:], checksum(ip))
	stamp := words(uint32(at/sim.Second), uint32(at%sim.Second), size, size)
	_, err := w.out.Write(slices.Concat(stamp, ip, packet))
	return err
}

// packet starts with section 8's header: ports, type, options, checksum, global source id and data length.
func (w *Writer) packet(c crossing) []byte {
	const sourceIDHigh, sourceIDLow = 0x70676d73, 0x696d // "pgmsim"
	ports := uint32(sourcePort<<16 | dataPort)
	if slices.Contains([]pgm.Kind{pgm.NAK, pgm.NNAK, pgm.ACK, pgm.SPMR, pgm.POLR}, c.Kind) {
		ports = dataPort<<16 | sourcePort
	}
	packetType, fields := w.fields(c)
	options := w.options(c)
	header := words(ports, packetType<<24|w.flags(c, options)<<16, sourceIDHigh, sourceIDLow<<16|uint32(c.PayloadBytes))
	packet := slices.Concat(header, fields, encode(options), make([]byte, c.PayloadBytes))
	sum := checksum(packet)
	if sum == 0 { // which would mean "none"
		sum = 0xffff
	}
	binary.BigEndian.PutUint16(packet[6:], sum)
	return packet
}

// fields are those of sections 8.1 to 8.3, 13.6 and 14.7.
func (w *Writer) fields(c crossing) (packetType uint32, fields []byte) {
	const pollForRepairers = 1 // PGM_POLL_DLR
	seq := w.wireSeq(c)
	data := words(seq, uint32(c.Trail))
	request := words(seq, pgmwire.FamilyIPv4, w.address(0), pgmwire.FamilyIPv4, groupAddress)
	switch c.Kind {
	case pgm.SPM:
		w.spms++
		return pgmwire.SPM, words(w.spms-1, uint32(c.Trail), seq, pgmwire.FamilyIPv4, w.workingHop(c.At))
	case pgm.NAK:
		return pgmwire.NAK, request
	case pgm.NNAK:
		return pgmwire.NNAK, request
	case pgm.NCF:
		return pgmwire.NCF, request
	case pgm.ACK:
		return pgmwire.ACK, words(seq, 0)
	case pgm.SPMR:
		return pgmwire.SPMR, nil
	case pgm.POLL:
		w.polls++
		// With no back-off and an empty mask, every repairer answers at once.
		return pgmwire.POLL, words(w.polls, pollForRepairers, pgmwire.FamilyIPv4, w.workingHop(c.At), 0, 0, 0)
	case pgm.POLR:
		return pgmwire.POLR, words(w.polls, 0)
	}
	if c.isODATA() {
		return pgmwire.ODATA, data
	}
	return pgmwire.RDATA, data
}

// wireSeq has the index of parity, or the count of a request less one, in the low bits of the group's number (11.3).
func (w *Writer) wireSeq(c crossing) uint32 {
	switch {
	case c.Kind == pgm.Parity:
		return uint32(c.Seq + c.ParityIndex%w.settings.FECGroup)
	case c.ParityCount > 0:
		return uint32(c.Seq + c.ParityCount - 1)
	}
	return uint32(c.Seq)
}

// checksum is the Internet checksum.
func checksum(data []byte) uint16 { return gopacket.FoldChecksum(gopacket.ComputeChecksum(data, 0)) }
