package io.gatehouse.it.lua;

import static io.gatehouse.it.lua.Scripts.lua;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** Scripts on bodies and WebSocket frames. */
class LuaBodiesIT extends GatewayTest {
    private static final String[] UPGRADE = Client.webSocketUpgrade("Sec-WebSocket-Extensions: permessage-deflate");
    private static final String POLICY_VIOLATION = "\u0088\u0002\u0003\u00f0";

    private static String randomBytes(int count) {
        byte[] bytes = new byte[count];
        new Random(count).nextBytes(bytes);
        return new String(bytes, ISO_8859_1);
    }

    private static String gzip(String text) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(text.getBytes(ISO_8859_1));
        }
        return packed.toString(ISO_8859_1);
    }

    @Test
    void anOutputFunctionGetsEveryByteUncompressedAndThenNil() throws IOException {
        Site site =
                lua(new Site(), "/replace", "function Output(req, resp, chunk) if not chunk then return 'new' end end");
        lua(site, "/same", """
                logged = false
                function Output(req, resp, chunk)
                  tracer = req:getTracer()
                  if not logged then logged = true tracer:info('Label: ' .. AppLabel) end
                  return chunk
                end
                """, "Script.Namespace=App", "AppLabel=two words");
        lua(site, "/whole", """
                local parts = {}
                function Output(req, resp, chunk)
                  if chunk then parts[#parts + 1] = chunk return end
                  assert(req:getQuery() ~= 'fail')
                  local body = table.concat(parts)
                  resp:setHeader('X-Length', #body)
                  resp:setStatus(203)
                  return body:reverse()
                end
                """);
        lua(site, "/broken", "function Output(req, resp, chunk) return assert(chunk) end");
        String body = randomBytes(300_000);
        backend.saying(gzip(body), "Content-Encoding: gzip", "ETag: \"1\"");
        gateway.serve(site.app(backend));

        assertThat(client.get("/replace").body()).isEqualTo("new");
        for (int i = 0; i < 2; i++) {
            Message same = client.get("/same");
            assertThat(same.body().equals(body)).isTrue();
            assertThat(same.header("Content-Encoding") + same.header("ETag")).isEqualTo("nullW/\"1\"");
        }
        await().until(() -> log().split("Label: two words", -1).length == 3);
        Message whole = client.get("/whole");
        assertThat(whole.status() + " " + whole.header("X-Length")).isEqualTo("203 300000");
        assertThat(whole.body().contentEquals(new StringBuilder(body).reverse()))
                .isTrue();
        assertThat(client.get("/whole?fail").status()).isEqualTo(500);
        assertThatThrownBy(() -> client.get("/broken")).isInstanceOf(UncheckedIOException.class);

        BlockingQueue<String> events = new LinkedBlockingQueue<>(List.of("first"));
        backend.answering(call -> {
            call.head(200, "Content-Type: text/event-stream", "Transfer-Encoding: chunked");
            call.chunk(events.take());
            call.chunk(events.take());
        });
        try (Client.Open stream = client.open("GET", "/same", "")) {
            assertThat(Message.readChunk(stream.in())).isEqualTo("first");
            events.add("");
            assertThat(Message.readChunk(stream.in())).isEmpty();
        }
    }

    @Test
    void anInputFunctionSeesTheWholeBodyBeforeTheBackEndSeesAny() {
        gateway.serve(lua(new Site(), "/*", """
                local length = 0
                function Input(req, resp, chunk)
                  local how = req:getQuery()
                  if chunk then length = length + #chunk return chunk end
                  req:setHeader('X-Length', length)
                  if how == 'refuse' then return resp:send(422) end
                  if how == 'fail' then return {} end
                  if how == 'remove' then req:removeHeader('Content-Length') end
                  if how == 'adapt' then req:setHeader('Content-Length', length + 4) end
                  return how and '&b=2'
                end
                """, "Script.MaxInputSize=400000").app(backend));

        String large = randomBytes(300_000);
        assertThat(Stream.of("/?refuse", "/?fail", "/?unannounced")
                        .map(target -> client.send("PUT", target, large).status()))
                .containsExactly(422, 500, 500);
        assertThat(client.send("PUT", "/", "", "Content-Length: 400001").status())
                .isEqualTo(413);
        assertThat(backend.requests()).isEmpty();
        Message same = received(client.send("PUT", "/", large));
        assertThat(same.body().equals(large) + same.header("X-Length")).isEqualTo("true300000");
        assertThat(received(client.get("/")).header("X-Length")).isEqualTo("0");
        assertThat(received(client.post("/?remove", "a=1")).body()).isEqualTo("a=1&b=2");
        assertThat(received(client.post("/?adapt", "a=1")).body()).isEqualTo("a=1&b=2");
        assertThat(received(client.post("/?chunks", "3\r\na=1\r\n0\r\n\r\n", "Transfer-Encoding: chunked"))
                        .body())
                .isEqualTo("a=1&b=2");
    }

    /** With the mask 1, 1, 1, 1. */
    private static void sendFrame(Client.Open socket, int first, String text) throws IOException {
        StringBuilder frame = new StringBuilder()
                .append((char) first)
                .append((char) (0x80 | text.length()))
                .append("\1\1\1\1");
        text.chars().forEach(c -> frame.append((char) (c ^ 1)));
        socket.socket().getOutputStream().write(frame.toString().getBytes(ISO_8859_1));
    }

    @Test
    void frameFunctionsSeeChangeAndBlockFrames() throws Exception {
        List<String> arrived = new CopyOnWriteArrayList<>();
        backend.answering(call -> {
            call.acceptWebSocket();
            while (true) {
                String head = Message.readExactly(call.in(), 6);
                char[] text =
                        Message.readExactly(call.in(), head.charAt(1) & 0x7f).toCharArray();
                for (int i = 0; i < text.length; i++) {
                    text[i] = (char) (text[i] ^ head.charAt(2 + i % 4));
                }
                arrived.add(new String(text));
                call.write("" + head.charAt(0) + (char) text.length + new String(text));
            }
        });
        gateway.serve(lua(new Site(), "/*", """
                local count = 0
                function InputHeader(req) request, room = req, req:getQuery() end
                function InputWebSocketFrame(frame, data)
                  count = count + 1
                  if data == 'block' then frame:block() end
                  if data == 'stale' then request:getMethod() end
                  if data ~= 'same' and data ~= 'secret' then return room .. count .. data end
                end
                function OutputWebSocketFrame(frame, data)
                  if data == 'secret' then frame:block() end
                  return data .. frame:getOpCode() .. tostring(frame:isFin())
                end
                """, "Script.MaxFrameSize=125", "Script.MaxStates=2")
                .servlet("App", "WebSocketServlet", "/*", "InetAddress=" + backend.address()));

        for (String last : List.of("block", "stale", "secret", "large")) {
            try (Client.Open socket = client.open("GET", "/?r", "", UPGRADE)) {
                assertThat(socket.head().status()).isEqualTo(101);
                assertThat(backend.last().header("Sec-WebSocket-Extensions")).isNull();
                sendFrame(socket, 0x01, "a");
                sendFrame(socket, 0x80, "same");
                assertThat(Message.readExactly(socket.in(), 22)).isEqualTo("\u0001\tr1a1false\u0080\tsame0true");
                if (last.equals("large")) {
                    socket.socket().getOutputStream().write(new byte[] {(byte) 0x82, (byte) 0xfe, 0, 126, 0, 0, 0, 0});
                } else {
                    sendFrame(socket, 0x81, last);
                }
                assertThat(Message.readExactly(socket.in(), 4)).as(last).isEqualTo(POLICY_VIOLATION);
                await().pollInterval(Duration.ofMillis(10)).until(() -> isClosed(socket));
            }
        }
        assertThat(arrived).containsOnly("r1a", "same", "secret");
    }

    private static boolean isClosed(Client.Open socket) {
        try {
            return socket.in().read() < 0;
        } catch (IOException reset) {
            return true;
        }
    }
}
