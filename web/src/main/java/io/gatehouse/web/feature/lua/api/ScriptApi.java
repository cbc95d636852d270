package io.gatehouse.web.feature.lua.api;

import io.gatehouse.http.Cookies;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.feature.lua.engine.Api;
import io.gatehouse.web.feature.lua.engine.Functions;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Everything that scripts can call. docs/lua.md describes it, and a test compares the two. */
public final class ScriptApi {
    private static final int NONCE_BYTES = 16;

    private static final Functions<RunContext> CONSTRUCTORS = Functions.ofModule("new", RunContext.class)
            .query("request", (context, arguments) -> new SideRequest())
            .query("response", (context, arguments) -> new ResponseObject())
            .query("tracer", Tracer::ofGroup);

    private static final Functions<RunContext> UTILS = Functions.ofModule("Utils", RunContext.class)
            .query("parseCookieHeader", (context, arguments) -> cookies(arguments.object(1, Message.class, "request")))
            .query("randomText", (context, arguments) -> Secrets.randomText(NONCE_BYTES));

    public static final Api API = new Api(
            List.of(
                    RequestObject.METHODS,
                    SideRequest.METHODS,
                    ResponseObject.METHODS,
                    Dispatcher.METHODS,
                    SessionObject.METHODS,
                    Tracer.METHODS,
                    FrameObject.METHODS,
                    StoreObject.METHODS),
            List.of(Encoders.MODULE, StoreObject.MODULE, UTILS),
            CONSTRUCTORS);

    private ScriptApi() {}

    private static Map<String, String> cookies(Message request) {
        return Cookies.read(request.headers()).stream()
                .collect(Collectors.toMap(Cookies.Pair::name, Cookies.Pair::value, (first, later) -> first));
    }
}
