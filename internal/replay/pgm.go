package replay

import "pgmsim/internal/base/pgmwire"

// The layout of RFC 3208, section 8.
const (
	pgmTypeAt       = 4
	pgmOptionsAt    = 5
	pgmDataLengthAt = 14
	pgmSeqAt        = 16

	pgmHeaderBytes     = 16
	pgmDataHeaderBytes = 24

	pgmUnusedOptionBits = 0x3c
)

func (s *segment) readRawPGM(d datagram) error {
	if err := s.readPGM(d.payload); err != nil {
		return err
	}
	if pgmDataHeaderBytes+s.bytes > d.payload.wireBytes && !d.isFragment {
		return errMalformed
	}
	return nil
}

// readPGM takes only original data: no repair, and no parity.
func (s *segment) readPGM(v view) error {
	const seqBytes = 4
	s.protocol = protocolPGM
	if err := v.needs(pgmOptionsAt + 1); err != nil {
		return err
	}
	if v.data[pgmTypeAt] != pgmwire.ODATA || v.data[pgmOptionsAt]&pgmwire.FlagParity != 0 {
		return errNoMessage
	}
	if err := v.needs(pgmSeqAt + seqBytes); err != nil {
		return err
	}
	s.bytes = int(v.uint16At(pgmDataLengthAt))
	s.seq = v.uint32At(pgmSeqAt)
	return nil
}

// looksLikePGM is true for a UDP payload whose type, options and lengths add up as PGM's do. No port is PGM's own.
func looksLikePGM(v view) bool {
	if v.needs(pgmHeaderBytes) != nil || v.data[pgmOptionsAt]&pgmUnusedOptionBits != 0 {
		return false
	}
	kind := v.data[pgmTypeAt]
	dataBytes := int(v.uint16At(pgmDataLengthAt))
	if dataBytes > 0 && kind != pgmwire.ODATA && kind != pgmwire.RDATA {
		return false
	}
	fixedBytes, ok := pgmFixedBytes(v)
	if !ok {
		return false
	}
	optionsBytes := v.wireBytes - fixedBytes - dataBytes
	if v.data[pgmOptionsAt]&pgmwire.FlagOptions == 0 {
		return optionsBytes == 0
	}
	const (
		lengthOptionBytes = 4
		lengthOption      = 0x0004
		totalAt           = 2
	)
	options := v.after(fixedBytes)
	if options.needs(lengthOptionBytes) != nil { // cut off by the snap length
		return optionsBytes > lengthOptionBytes
	}
	return options.uint16At(0) == lengthOption && int(options.uint16At(totalAt)) == optionsBytes
}

// pgmFixedBytes returns the length of a packet without its options and data.
func pgmFixedBytes(v view) (bytes int, ok bool) {
	const (
		spmAddressAt  = 28
		nakAddressAt  = 20
		pollAddressAt = 24
		pollTailBytes = 12
	)
	switch v.data[pgmTypeAt] {
	case pgmwire.ODATA, pgmwire.RDATA, pgmwire.ACK, pgmwire.POLR:
		return pgmDataHeaderBytes, true
	case pgmwire.SPMR:
		return pgmHeaderBytes, true
	case pgmwire.SPM:
		return afterAddress(v, spmAddressAt)
	case pgmwire.POLL:
		end, ok := afterAddress(v, pollAddressAt)
		return end + pollTailBytes, ok
	case pgmwire.NAK, pgmwire.NNAK, pgmwire.NCF:
		groupAt, ok := afterAddress(v, nakAddressAt)
		if !ok {
			return 0, false
		}
		return afterAddress(v, groupAt)
	}
	return 0, false
}

// afterAddress passes an address and its family. If the snap length hides that, it takes IPv4.
func afterAddress(v view, at int) (end int, ok bool) {
	const (
		familyBytes = 4
		ipv4Bytes   = 4
		ipv6Bytes   = 16
	)
	end = at + familyBytes
	switch {
	case v.needs(end) != nil:
		hasPorts := v.uint32At(sourcePortAt) != 0 // so that a payload of zeros is no SPM
		return end + ipv4Bytes, hasPorts
	case v.uint32At(at) == pgmwire.FamilyIPv4:
		return end + ipv4Bytes, true
	}
	return end + ipv6Bytes, v.uint32At(at) == pgmwire.FamilyIPv6
}
