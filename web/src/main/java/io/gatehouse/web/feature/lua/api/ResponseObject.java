package io.gatehouse.web.feature.lua.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Headers;
import io.gatehouse.http.SetCookie;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.feature.lua.engine.Arguments;
import io.gatehouse.web.feature.lua.engine.Functions;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The response to the client, or one that a script has made to receive the answer to a side call. */
public final class ResponseObject implements Message {
    static final Functions<ResponseObject> METHODS = Message.withHeaderMethods("response", ResponseObject.class)
            .query("getStatus", (self, arguments) -> self.status)
            .action("setStatus", ResponseObject::setStatus)
            .query("getBody", (self, arguments) -> self.body)
            .action("setBody", (self, arguments) -> self.setBody(arguments.kept(1)))
            .action("send", ResponseObject::send);

    private static final Pattern ABOUT_THE_OLD_BODY =
            Pattern.compile("(?i)content-(encoding|range|md5|digest)|(repr-)?digest|etag|last-modified|accept-ranges");

    private enum Stage {
        /** Nothing has answered yet. */
        INPUT,
        OUTPUT_HEADER,
        OUTPUT_BODY,
        GONE
    }

    private Stage stage = Stage.INPUT;
    private Headers headers = new Headers();
    private int status = 200;
    private @Nullable String body;
    private boolean sent;

    private void setStatus(Arguments arguments) {
        requireOpen();
        status = (int) arguments.integer(1, 200, 599);
    }

    private void setBody(String bytes) {
        replaceBody();
        body = bytes;
    }

    private void send(Arguments arguments) {
        replaceBody();
        if (!arguments.isNil(1)) {
            setStatus(arguments);
        }
        sent = true;
    }

    /** If this is the client's response, the answer goes to the client. */
    void receive(SideCall.Answer answer) {
        setBody(new String(answer.body(), ISO_8859_1));
        status = answer.status();
        headers.clear();
        answer.headers().forEach(line -> headers.add(line.name(), line.value()));
        sent = true;
    }

    private void replaceBody() {
        requireOpen();
        if (stage == Stage.OUTPUT_BODY) {
            throw new ScriptError("the output function gives the body by returning it");
        }
        if (stage == Stage.OUTPUT_HEADER && !isAnswered()) {
            headers.removeIf(line -> ABOUT_THE_OLD_BODY.matcher(line.name()).matches());
        }
    }

    private void requireOpen() {
        if (stage == Stage.GONE) {
            throw new ScriptError("the response's status and headers have been sent");
        }
    }

    /** Whether the script answers in place of the rest of the chain. */
    public boolean isAnswered() {
        return sent || (stage == Stage.OUTPUT_HEADER && body != null);
    }

    public boolean hasHeaders() {
        return headers.iterator().hasNext();
    }

    /** Shows the response that the chain has made. Headers that an input hook has set win against its own. */
    public void show(int givenStatus, Headers given) {
        overlay(headers, given);
        headers = given;
        status = givenStatus;
        body = null;
        stage = Stage.OUTPUT_HEADER;
    }

    /** Cookies are added; other headers replace those of their name. */
    public static void overlay(Headers own, Headers onto) {
        for (Headers.Line line : own) {
            if (!line.is(SetCookie.HEADER)) {
                onto.remove(line.name());
            }
        }
        own.forEach(line -> onto.add(line.name(), line.value()));
    }

    public void bodyFlows() {
        stage = Stage.OUTPUT_BODY;
    }

    /** Filters further out go on changing the headers, and a frame hook reads from another thread. */
    public void gone() {
        if (stage != Stage.GONE) {
            headers = headers.copy();
            stage = Stage.GONE;
        }
    }

    public int status() {
        return status;
    }

    public byte[] body() {
        return requireNonNullElse(body, "").getBytes(ISO_8859_1);
    }

    @Override
    public Headers headers() {
        return headers;
    }

    @Override
    public Headers openHeaders() {
        requireOpen();
        return headers;
    }

    @Override
    public boolean isFraming(String name) {
        return name.equalsIgnoreCase("Content-Length") || name.equalsIgnoreCase("Transfer-Encoding");
    }

    @Override
    public String kind() {
        return METHODS.name();
    }
}
