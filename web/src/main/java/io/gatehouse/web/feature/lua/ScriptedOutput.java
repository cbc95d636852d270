package io.gatehouse.web.feature.lua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.ByteStage;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.web.core.body.Rewriter;
import io.gatehouse.web.core.exchange.Reply;
import io.gatehouse.web.feature.lua.api.ResponseObject;
import java.io.IOException;
import java.io.OutputStream;

/** Leads a response's body through a script as it comes. */
record ScriptedOutput(Reply reply, ResponseObject response, ChunkFunction function) implements Rewriter {
    private static final int CHUNK = 16 << 10;

    @Override
    public boolean wants(Headers headers) {
        return true;
    }

    @Override
    public OutputStream open(Headers headers, OutputStream out) {
        response.bodyFlows();
        boolean events = HeaderText.mediaType(headers.first("Content-Type")).equals("text/event-stream");
        return new ByteStage(out) {
            private boolean begun;

            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                for (int done = 0; done < count; done += CHUNK) {
                    emit(function.apply(new String(bytes, offset + done, Math.min(CHUNK, count - done), ISO_8859_1)));
                }
            }

            private void emit(byte[] result) throws IOException {
                if (result.length > 0) {
                    begin();
                    out.write(result);
                }
            }

            private void begin() {
                if (!begun) {
                    begun = true;
                    reply.setStatus(response.status());
                    response.gone();
                }
            }

            /** While the script holds everything back it can still set headers, and its failure is still a 500. */
            @Override
            public void flush() throws IOException {
                if (begun || events) {
                    begin();
                    out.flush();
                }
            }

            @Override
            public void close() throws IOException {
                emit(function.apply(null));
                begin();
                out.close();
            }
        };
    }
}
