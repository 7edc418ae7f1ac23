package replay

import (
	"bytes"
	"encoding/binary"
	"net"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	. "pgmsim/internal/dev/testkit"
)

// This file builds packets, mostly with gopacket's encoders, which the reader does not use.

func packet(parts ...gopacket.SerializableLayer) []byte {
	buffer := gopacket.NewSerializeBuffer()
	Must(0, gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true}, parts...))
	return buffer.Bytes()
}

func zeros(bytes int) gopacket.Payload { return make([]byte, bytes) }

func ipv4(protocol layers.IPProtocol) *layers.IPv4 {
	return &layers.IPv4{Version: 4, Protocol: protocol, SrcIP: net.IP{10, 0, 0, 1}, DstIP: net.IP{239, 1, 1, 1}}
}

func ipv6(next layers.IPProtocol) *layers.IPv6 {
	return &layers.IPv6{Version: 6, NextHeader: next, SrcIP: net.ParseIP("fd00::1"), DstIP: net.ParseIP("ff05::7")}
}

func ethernet(kind layers.EthernetType) *layers.Ethernet {
	address := net.HardwareAddr{2, 0, 0, 0, 0, 1}
	return &layers.Ethernet{SrcMAC: address, DstMAC: address, EthernetType: kind}
}

func udp(port layers.UDPPort) *layers.UDP { return &layers.UDP{SrcPort: 5000, DstPort: port} }

func udpPacket(port layers.UDPPort, bytes int) []byte {
	return packet(ipv4(layers.IPProtocolUDP), udp(port), zeros(bytes))
}

func tcpPacket(seq uint32, bytes int) []byte {
	return packet(ipv4(layers.IPProtocolTCP), &layers.TCP{SrcPort: 5000, DstPort: 80, Seq: seq}, zeros(bytes))
}

// pgmPacket has the words of its type after the common header.
func pgmPacket(kind, options byte, dataBytes int, words ...uint32) gopacket.Payload {
	p := []byte{0x03, 0xe8, 0x1d, 0x4c, kind, options, 0, 0, 1, 2, 3, 4, 5, 6}
	p = binary.BigEndian.AppendUint16(p, uint16(dataBytes))
	for _, word := range words {
		p = binary.BigEndian.AppendUint32(p, word)
	}
	return append(p, zeros(dataBytes)...)
}

const wholePackets = 65535

// capture makes a pcap file with a packet every millisecond.
func capture(link layers.LinkType, snapBytes int, packets ...[]byte) string {
	var out bytes.Buffer
	w := pcapgo.NewWriter(&out)
	Must(0, w.WriteFileHeader(uint32(snapBytes), link))
	for i, p := range packets {
		kept := p[:min(len(p), snapBytes)]
		at := time.UnixMilli(1_790_000_000_000 + int64(i))
		Must(0, w.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(kept), Length: len(p)}, kept))
	}
	return out.String()
}

func rawCapture(packets ...[]byte) string {
	return capture(layers.LinkTypeRaw, wholePackets, packets...)
}

func pcapngCapture(packets ...[]byte) string {
	var out bytes.Buffer
	w := Must(pcapgo.NewNgWriter(&out, layers.LinkTypeRaw))
	for i, p := range packets {
		at := time.UnixMilli(int64(i))
		Must(0, w.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(p), Length: len(p)}, p))
	}
	Must(0, w.Flush())
	return out.String()
}
