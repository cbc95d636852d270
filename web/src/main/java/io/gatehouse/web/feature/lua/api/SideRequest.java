package io.gatehouse.web.feature.lua.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.feature.lua.engine.Arguments;
import io.gatehouse.web.feature.lua.engine.Functions;

/** A request that a script makes up for a side call. */
final class SideRequest implements Outgoing {
    static final Functions<SideRequest> METHODS = Message.withHeaderMethods("side request", SideRequest.class)
            .action("setMethod", SideRequest::setMethod)
            .action("setRequestUri", (self, arguments) -> self.target = Outgoing.withUri(self.target, arguments))
            .action("setRequestPath", (self, arguments) -> self.target = Outgoing.withPath(self.target, arguments))
            .action("setQuery", (self, arguments) -> self.target = Outgoing.withQuery(self.target, arguments))
            .action("setBody", (self, arguments) -> self.body = arguments.kept(1));

    private final Headers headers = new Headers();
    private String method = "GET";
    private RequestTarget target = RequestTarget.parse("/", null);
    private String body = "";

    private void setMethod(Arguments arguments) {
        String given = arguments.kept(1);
        if (!HeaderText.isToken(given)) {
            throw arguments.bad(1, "not a method");
        }
        method = given;
    }

    @Override
    public SideCall toSideCall() {
        return new SideCall(method, target.raw(), headers.copy(), body.getBytes(ISO_8859_1));
    }

    @Override
    public Headers headers() {
        return headers;
    }

    @Override
    public String kind() {
        return METHODS.name();
    }
}
