package replay

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/layers"

	"pgmsim/internal/base/pgmwire"
	. "pgmsim/internal/dev/testkit"
)

func readPGM(content string) (packets []Packet, damaged int, err error) {
	open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }
	damaged, err = ReadPGM("x.pcap", open, Handler{Packet: func(p *Packet) error {
		packets = append(packets, *p)
		packets[len(packets)-1].Seqs = slices.Clone(p.Seqs)
		return nil
	}})
	return packets, damaged, err
}

func TestPGMsFieldsAreRead(t *testing.T) {
	const v4, v6 = pgmwire.FamilyIPv4, pgmwire.FamilyIPv6
	nak := pgmPacket(pgmwire.NAK, pgmwire.FlagOptions, 0, 7, v4, 1, v4, 2, 0x00040010, 0x820c0000, 9, 12)
	spm := pgmPacket(pgmwire.SPM, pgmwire.FlagOptions, 0, 0, 3, 20, v6, 0xfd000000, 0, 0, 5, 0x0004000c, 0x88080002, 16)
	endless := pgmPacket(pgmwire.NAK, pgmwire.FlagOptions, 0, 7, v4, 1, v4, 2, 0x00000000)
	frames := [][]byte{
		packet(ipv4(layers.IPProtocolUDP), udp(9), nak),
		udpPacket(9, 40),
		packet(ipv6(pgmwire.IPProtocol), spm),
		packet(ipv4(pgmwire.IPProtocol), endless),
	}
	packets, damaged, err := readPGM(rawCapture(frames...))
	Must(0, err)
	if len(packets) != 2 || damaged != 1 {
		t.Fatalf("%d packets, and %d damaged", len(packets), damaged)
	}
	p := packets[0]
	if !slices.Equal(p.Seqs, []uint32{7, 9, 12}) || p.Session.String() != "010203040506.7500" || !p.InUDP {
		t.Errorf("the NAK is %+v", p)
	}
	p = packets[1]
	if p.Seqs[0] != 20 || p.Trail != 3 || p.Path.String() != "fd00::5" || p.GroupPackets != 16 || !p.ParityOnDemand ||
		p.Session.SourcePort != 1000 || p.Number != 3 {
		t.Errorf("the SPM is %+v", p)
	}

	// A part of a list would pass for fewer losses.
	_, _, err = readPGM(capture(layers.LinkTypeRaw, len(frames[0])-4, frames[0]))
	if err == nil || !strings.Contains(err.Error(), "packet 1: the snap length") {
		t.Errorf("a cut list gives %v", err)
	}
}
