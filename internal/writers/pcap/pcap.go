// Package pcap writes simulated packets in RFC 3208's wire format, over raw IPv4.
package pcap

import (
	"encoding/binary"
	"io"

	"pgmsim/pgm"
)

const (
	nanosecondMagic = 0xa1b23c4d
	linkTypeRaw     = 101
	protocolPGM     = 113
	ipHeaderBytes   = 20

	sourcePort, dataPort = 1000, 7500
	groupAddress         = 239<<24 | 192<<16 | 1
	familyIPv4           = 1 << 16 // and 16 reserved bits
)

// A Writer takes the events of one link.
type Writer struct {
	out          io.Writer
	payloadBytes int
	server       int // the PGM node at or above the link's upper end
	spms         uint32
}

// address gives the sender 10.0.0.1, and counts on from there.
func address(node int) uint32 { return 10<<24 + uint32(node) + 1 }

func words(values ...uint32) (data []byte) {
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, v)
	}
	return data
}

// NewWriter starts a capture.
func NewWriter(out io.Writer, payloadBytes, server int) (*Writer, error) {
	const version, snapLength = 2<<16 | 4, 65535
	_, err := out.Write(words(nanosecondMagic, version, 0, 0, snapLength, linkTypeRaw))
	return &Writer{out: out, payloadBytes: payloadBytes, server: server}, err
}

// Write adds a packet as it starts across the link.
func (w *Writer) Write(e pgm.Event) error {
	from, to, ports := address(0), uint32(groupAddress), uint32(sourcePort<<16|dataPort)
	if e.Kind == pgm.NAK || e.Kind == pgm.ACK {
		from, to, ports = address(e.Node), address(w.server), dataPort<<16|sourcePort
	}
	kind, body, dataBytes := w.body(e)
	// Section 8: ports, type, options, checksum, global source id, data length.
	packet := append(words(ports, kind<<24, 0x70676d73, 0x696d<<16|uint32(dataBytes)), body...)
	sum := checksum(packet)
	if sum == 0 { // which would mean "none"
		sum = 0xffff
	}
	binary.BigEndian.PutUint16(packet[6:], sum)

	size := uint32(ipHeaderBytes + len(packet))
	ip := words(0x45<<24|size, 0, 16<<24|protocolPGM<<16, from, to)
	binary.BigEndian.PutUint16(ip[10:], checksum(ip))
	_, err := w.out.Write(append(append(words(uint32(e.At/1e9), uint32(e.At%1e9), size, size), ip...), packet...))
	return err
}

// body is sections 8.1 to 8.3. ACKs are not in the RFC, and take the type that pgmcc uses.
func (w *Writer) body(e pgm.Event) (kind uint32, body []byte, dataBytes int) {
	seq, trail := uint32(e.Seq), uint32(e.Trail)
	request := words(seq, familyIPv4, address(0), familyIPv4, groupAddress)
	switch e.Kind {
	case pgm.SPM:
		w.spms++
		return 0x00, words(w.spms-1, trail, seq, familyIPv4, address(w.server)), 0
	case pgm.NAK:
		return 0x08, request, 0
	case pgm.NCF:
		return 0x0a, request, 0
	case pgm.ACK:
		return 0x0d, words(seq, 0), 0
	case pgm.RDATA:
		kind = 0x05
	default:
		kind = 0x04
	}
	return kind, append(words(seq, trail), make([]byte, w.payloadBytes)...), w.payloadBytes
}

// checksum is the Internet checksum.
func checksum(data []byte) uint16 {
	var sum uint32
	for i, b := range data {
		sum += uint32(b) << (8 * (1 - i%2))
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	return ^uint16(sum)
}
