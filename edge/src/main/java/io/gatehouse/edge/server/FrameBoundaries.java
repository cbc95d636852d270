package io.gatehouse.edge.server;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameTypes;

/**
 * Follows HTTP/2's frames just far enough to know how many bytes the codec must be holding: those of an unfinished
 * frame, and of an unfinished block of headers. The codec does not tell.
 */
final class FrameBoundaries extends ChannelInboundHandlerAdapter {
    private static final int PREFACE_BYTES = 24;
    private static final int HEAD_BYTES = 9;

    private final ClientConnection connection;
    private int payloadLeft = PREFACE_BYTES;
    private int headRead = HEAD_BYTES;
    private int length;
    private boolean hasHeaders;
    private boolean blockIsOpen;
    private int held;

    FrameBoundaries(ClientConnection connection) {
        this.connection = connection;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        for (int at = bytes.readerIndex(), step; at < bytes.writerIndex(); at += step) {
            step = headRead < HEAD_BYTES ? 1 : Math.min(payloadLeft, bytes.writerIndex() - at);
            if (headRead < HEAD_BYTES) {
                readHead(bytes.getUnsignedByte(at));
            } else {
                payloadLeft -= step;
            }
            held += step;
            if (headRead == HEAD_BYTES && payloadLeft == 0) {
                headRead = 0;
                length = 0;
                held = blockIsOpen ? held : 0;
            }
        }
        connection.parsed(held);
        context.fireChannelRead(message);
    }

    private void readHead(int next) {
        switch (headRead++) {
            case 0, 1, 2 -> length = length << 8 | next;
            case 3 -> hasHeaders = next == Http2FrameTypes.HEADERS || next == Http2FrameTypes.CONTINUATION;
            case 4 -> blockIsOpen = hasHeaders && (next & Http2Flags.END_HEADERS) == 0;
            default -> payloadLeft = length;
        }
    }
}
