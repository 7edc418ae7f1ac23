Ë
r16339e811098d026small_receive_window ((:S
protocol.receive_window=205the socket option ZMQ_RECOVERY_IVL of the subscribersB! Û´Võ¤T@small_receive_windowJ	Uœ}ø›[@Rprotocol.receive_window}÷Úr