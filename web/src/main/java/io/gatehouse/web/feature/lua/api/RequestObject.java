package io.gatehouse.web.feature.lua.api;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Source;
import io.gatehouse.http.Headers;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.core.session.Reauthentication;
import io.gatehouse.web.feature.lua.engine.Functions;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The client's request. */
public final class RequestObject implements Outgoing {
    static final Functions<RequestObject> METHODS = Message.withHeaderMethods("request", RequestObject.class)
            .query("getMethod", (self, arguments) -> self.exchange().method())
            .query("getRequestUri", (self, arguments) -> self.target().rawPath())
            .query(
                    "getRequestPath",
                    (self, arguments) -> Scalar.bytesOf(self.target().path()))
            .query("getQuery", (self, arguments) -> self.target().query())
            .query("getParameter", (self, arguments) -> self.fact(Source.PARAM, arguments.text(1)))
            .action("setRequestUri", (self, arguments) -> self.redirect(Outgoing.withUri(self.target(), arguments)))
            .action("setQuery", (self, arguments) -> self.redirect(Outgoing.withQuery(self.target(), arguments)))
            .action(
                    "setRequestPath",
                    (self, arguments) -> self.sideTarget = Outgoing.withPath(self.target(), arguments))
            .query(
                    "getRemoteAddr",
                    (self, arguments) -> self.exchange().origin().clientAddress())
            .query("getEnv", (self, arguments) -> self.fact(Source.ENV, arguments.text(1)))
            .action("setEnv", (self, arguments) -> self.attributes().setEnv(arguments))
            .query("getAttribute", (self, arguments) -> self.attributes().get(arguments.text(1)))
            .action("setAttribute", (self, arguments) -> self.attributes().set(arguments))
            .action("removeAttribute", (self, arguments) -> self.attributes().remove(arguments))
            .query("iterateAttributes", (self, arguments) -> self.attributes().namesAndValues())
            .query("getSession", (self, arguments) -> SessionObject.of(self, arguments.flag(1)))
            .action("reauthenticate", (self, arguments) -> Reauthentication.demand(self.exchange()))
            .query("getTracer", (self, arguments) -> Tracer.of(self.context))
            .query("getDispatcher", (self, arguments) -> self.servlets.dispatcher(self, arguments));

    private final RunContext context;
    private final Servlets servlets;
    private @Nullable Exchange exchange;
    private @Nullable RequestTarget sideTarget;
    private boolean passedOn;

    public RequestObject(Exchange exchange, RunContext context, Servlets servlets) {
        this.exchange = exchange;
        this.context = context;
        this.servlets = servlets;
    }

    /** The rest of the chain has it now. */
    public void passedOn() {
        passedOn = true;
    }

    /** A frame hook may still hold this object when the server has reused the request for another client. */
    public void end() {
        exchange = null;
    }

    Exchange exchange() {
        if (exchange == null) {
            throw new ScriptError("the request is over: keep what a frame hook needs of it in a variable");
        }
        return exchange;
    }

    private RequestTarget target() {
        return exchange().target();
    }

    private RequestAttributes attributes() {
        return new RequestAttributes(exchange());
    }

    private @Nullable String fact(Source source, String name) {
        return Scalar.bytesOf(exchange().value(source, name));
    }

    private void redirect(RequestTarget changed) {
        if (passedOn) {
            throw new ScriptError("the request has been passed on: its address can be changed only in an input hook");
        }
        exchange().setTarget(changed);
    }

    @Override
    public SideCall toSideCall() {
        RequestBody body = exchange().body();
        if (!body.isWhole()) {
            throw new ScriptError("the request's body has been passed on: make a new request for this side call");
        }
        Headers headers = headers().copy();
        // The script reads the answer, so it must come whole and uncompressed.
        Stream.of("Accept-Encoding", "Range", "If-Range", "If-None-Match", "If-Modified-Since")
                .forEach(headers::remove);
        RequestTarget target = requireNonNullElse(sideTarget, target()).withQuery(target().query());
        return new SideCall(exchange().method(), target.raw(), headers, body.bytes(RequestBody.MAX_BUFFERED));
    }

    @Override
    public Headers headers() {
        return exchange().headers();
    }

    @Override
    public String kind() {
        return METHODS.name();
    }
}
