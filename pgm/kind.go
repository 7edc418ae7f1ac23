package pgm

import "pgmsim/pgm/internal/role"

// A Kind is a type of packet.
type Kind uint8

// The kinds. ACK is any report to a congestion control.
const (
	ODATA = Kind(role.ODATA)
	RDATA = Kind(role.RDATA)
	NCF   = Kind(role.NCF)
	SPM   = Kind(role.SPM)
	NAK   = Kind(role.NAK)
	ACK   = Kind(role.ACK)
	SPMR  = Kind(role.SPMR) // a request for an SPM
)

func (k Kind) String() string { return role.Kind(k).String() }

func (k Kind) goesUp() bool { return role.Kind(k).GoesUp() }
