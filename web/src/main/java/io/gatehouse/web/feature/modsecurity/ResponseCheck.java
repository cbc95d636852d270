package io.gatehouse.web.feature.modsecurity;

import io.gatehouse.http.ByteStage;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.coding.Decoding;
import io.gatehouse.web.core.component.RequestFlags;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.Reply;
import jakarta.servlet.ServletException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Leads a response through the rules. A body that they look at is held back until they have seen it. */
record ResponseCheck(
        Transaction transaction, Limits limits, Exchange exchange, Function<Transaction.Block, Refusal> refusal) {
    void around(Next next) throws IOException, ServletException {
        if (limits.response() > 0) {
            RequestFlags.withReadableEncodings(exchange, () -> exchange.reply().around(this::begin, next));
        } else {
            exchange.reply().around(this::begin, next);
        }
    }

    private void begin(Reply reply) {
        Headers headers = reply.headers();
        enforce(transaction.responseHead(reply.status(), headers));
        String type = HeaderText.mediaType(headers.first("Content-Type"));
        boolean hasBody = reply.status() >= 200
                && reply.status() != 204
                && reply.status() != 304
                && !exchange.method().equals("HEAD");
        if (hasBody
                && limits.response() > 0
                && limits.responseTypes().contains(type)
                && !type.equals("text/event-stream")) {
            reply.pipe(out -> new Holding(headers.tokens("Content-Encoding"), out));
        } else {
            enforce(transaction.responseBody(new byte[0]));
        }
    }

    private void enforce(Optional<Transaction.Block> block) {
        if (block.isPresent()) {
            throw refusal.apply(block.get());
        }
    }

    private final class Holding extends ByteStage {
        private static final int STEP = 128 << 10;

        private final List<String> codings;
        private @Nullable ByteArrayOutputStream held = new ByteArrayOutputStream();
        private int room = STEP / 2;

        Holding(List<String> codings, OutputStream out) {
            super(out);
            this.codings = codings;
        }

        @Override
        public void write(byte[] bytes, int offset, int count) throws IOException {
            int taken = held == null ? 0 : Math.min(count, limits.response() - held.size());
            if (held != null) {
                for (; room < held.size() + taken; room += STEP) {
                    transaction.reserve(STEP);
                }
                held.write(bytes, offset, taken);
            }
            if (taken < count) {
                if (!limits.partOfResponse()) {
                    throw new Refusal(502, "The application's answer is larger than SecResponseBodyLimit.");
                }
                release();
                out.write(bytes, offset + taken, count - taken);
            }
        }

        private void release() throws IOException {
            if (held != null) {
                byte[] body = held.toByteArray();
                held = null;
                enforce(transaction.responseBody(codings.isEmpty() ? body : decoded(body)));
                out.write(body);
            }
        }

        /** As much as the limit allows. */
        private byte[] decoded(byte[] body) throws IOException {
            ByteArrayOutputStream plain = new ByteArrayOutputStream();
            try (Decoding decoding = new Decoding(Decoding.DEFAULT_RATIO)) {
                OutputStream decoder = decoding.undo(codings, new ByteStage(plain) {
                    @Override
                    public void write(byte[] bytes, int offset, int count) {
                        plain.write(bytes, offset, Math.min(count, limits.response() - plain.size()));
                    }
                });
                for (int at = 0; at < body.length && plain.size() < limits.response(); at += 1024) {
                    decoder.write(body, at, Math.min(1024, body.length - at));
                }
            }
            return plain.toByteArray();
        }

        @Override
        public void flush() throws IOException {
            if (held == null) {
                out.flush();
            }
        }

        @Override
        public void close() throws IOException {
            release();
            out.close();
        }
    }
}
