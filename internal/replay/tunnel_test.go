package replay

import (
	"encoding/binary"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// tunnels wrap an IP packet, and go by tshark's names for them.
func tunnels(ip []byte) map[string][]byte {
	frame := packet(ethernet(layers.EthernetTypeIPv4), gopacket.Payload(ip))
	inGRE := func(header string, inner []byte) []byte {
		return packet(ipv4(layers.IPProtocolGRE), gopacket.Payload(header), gopacket.Payload(inner))
	}
	inUDP := func(from, to layers.UDPPort, header string, inner []byte) []byte {
		return packet(ipv4(layers.IPProtocolUDP), &layers.UDP{SrcPort: from, DstPort: to},
			gopacket.Payload(header), gopacket.Payload(inner))
	}
	const word = "\x00\x00\x00\x00"
	return map[string][]byte{
		"ip:ip":          packet(ipv4(layers.IPProtocolIPv4), gopacket.Payload(ip)),
		"ipv6:ip":        packet(ipv6(layers.IPProtocolIPv4), gopacket.Payload(ip)),
		"gre:ip":         inGRE("\xa0\x00\x08\x00"+word+word, ip),
		"gre:eth":        inGRE("\x00\x00\x65\x58", frame),
		"gre:mpls":       inGRE("\x00\x00\x88\x47\x00\x01\x10\x40\x00\x01\x21\x40", ip),
		"erspan":         inGRE("\x00\x00\x88\xbe", frame),
		"erspan:eth":     inGRE("\x10\x00\x88\xbe"+word+"\x10\x00\x00\x00"+word, frame),
		"gre:erspan:eth": inGRE("\x10\x00\x22\xeb"+word+"\x20\x00\x00\x00"+word+"\x00\x00\x00\x01"+word+word, frame),
		"vxlan":          inUDP(5, 4789, "\x08\x00\x00\x00"+word, frame),
		"geneve":         inUDP(5, 6081, "\x01\x00\x65\x58"+word+word, frame),
		"udp:gre":        inUDP(5, 4754, "\x00\x00\x08\x00", ip),
		"udp:mpls":       inUDP(5, 6635, "\x00\x01\x21\x40", ip),
		"gtp":            inUDP(5, 2152, "\x34\xff\x01\x50"+word+"\x00\x00\x00\x85\x01\x00\x01\x00", ip),
		"tzsp":           inUDP(5, 37008, "\x01\x00\x00\x01\x00\x0a\x01\x07\x01", frame),
		"amt":            inUDP(2268, 50000, "\x06\x00", ip),
	}
}

func TestTunnelsAreOpened(t *testing.T) {
	for name, wrapped := range tunnels(udpPacket(9, 300)) {
		expectNote(t, expectMessages(t, name, rawCapture(wrapped), "9", sized(300)), "out of a tunnel: 1")
	}
	expectMessages(t, "another program on VXLAN's port", rawCapture(udpPacket(4789, 300)), "", sized(300))
}

func TestADatagramInTwoTunnelsIsOneMessage(t *testing.T) {
	bare := udpPacket(9, 300)
	content := rawCapture(tunnels(bare)["vxlan"], bare, tunnels(bare)["gre:ip"])
	expectNote(t, expectMessages(t, "copies", content, "", sized(300)), "left out as copies: 2")
	expectMessages(t, "by the tunnel's port", content, "4789", sized(300))
	expectMessages(t, "as tshark lists it", "frame.time_relative\tudp.length\n0\t158,108\n", "", sized(100))
}

func TestTsharkOpensTheSameTunnels(t *testing.T) {
	all := tunnels(udpPacket(9, 300))
	var names []string
	var packets [][]byte
	for name, wrapped := range all {
		names = append(names, name)
		packets = append(packets, wrapped)
	}
	path := Write(t, t.TempDir(), "tunnels.pcap", rawCapture(packets...))
	out := Must(exec.Command(Tool(t, "tshark", "tshark"), "-r", path, "-T", "fields", "-E", "occurrence=l",
		"-e", "frame.protocols", "-e", "udp.length").Output())
	lines := strings.Split(string(out), "\n")
	for i, name := range names {
		if !strings.Contains(lines[i], name) || !strings.HasSuffix(lines[i], "\t308") {
			t.Errorf("%s: tshark reads %q", name, lines[i])
		}
	}
}

func TestPcapngTicksOfAnyLengthInEitherByteOrder(t *testing.T) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		words := func(values ...uint32) (bytes []byte) {
			for _, value := range values {
				bytes = order.AppendUint32(bytes, value)
			}
			return bytes
		}
		halves := func(first, second uint16) []byte {
			return order.AppendUint16(order.AppendUint16(nil, first), second)
		}
		block := func(kind uint32, parts ...[]byte) string {
			body := slices.Concat(parts...)
			return string(slices.Concat(words(kind, uint32(len(body)+12)), body, words(uint32(len(body)+12))))
		}
		ip := udpPacket(9, 4)
		for resolution, want := range map[byte]sim.Time{0: 3072e9, 3: 3072e6, 12: 3, 0x80 + 10: 3e9} {
			content := block(sectionBlock, words(0x1a2b3c4d), halves(1, 0), words(0, 0)) +
				block(interfaceBlock, halves(uint16(layers.LinkTypeRaw), 0), words(0),
					halves(9, 1), []byte{resolution, 0, 0, 0}) +
				block(packetBlock, words(0, 0, 0, 32, 32), ip) + block(5, words(0, 0, 0)) +
				block(oldPacketBlock, words(0, 0, 3072, 32, 32), ip)
			expectMessages(t, order.String(), content, "", []pgm.Message{{Bytes: 4}, {At: want, Bytes: 4}})
		}
	}
}
