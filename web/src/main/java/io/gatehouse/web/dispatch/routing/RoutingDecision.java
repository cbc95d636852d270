package io.gatehouse.web.dispatch.routing;

import io.gatehouse.config.model.ContextPolicy;
import io.gatehouse.config.model.ContextPolicy.PlainHttp;
import io.gatehouse.http.Origin;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.page.StaticFiles;
import java.util.Optional;

/** What the dispatcher does with a request. {@code explain} asks the same question, so the two cannot disagree. */
public sealed interface RoutingDecision {

    record Serve(ContextRouter router, Route route) implements RoutingDecision {}

    record Redirect(int status, String location, String why) implements RoutingDecision {}

    record Refuse(Refusal refusal) implements RoutingDecision {}

    /** The request, as far as routing looks at it. */
    record Question(String method, Origin origin, RequestTarget target, int httpsPort) {}

    static RoutingDecision on(Question question, Router.Host host) {
        RequestTarget target = question.target;
        Optional<ContextRouter> found = host.context(target.path());
        if (found.isEmpty()) {
            return nothingMapped(target, host);
        }
        ContextRouter router = found.get();
        ContextPolicy policy = router.context().policy();
        if (!question.origin.secure() && policy.plainHttp() != PlainHttp.ALLOW) {
            return policy.plainHttp() == PlainHttp.DENY
                    ? new Refuse(new Refusal(403, "This address is served over HTTPS only."))
                    : new Redirect(
                            redirectStatus(question),
                            secureUrl(question, host, policy),
                            "unsecureConnection is redirect");
        }
        if (!policy.methods().allows(question.method)) {
            return new Refuse(new Refusal(405, "This method is not allowed here.")
                    .withHeader("Allow", policy.methods().toString()));
        }
        String inner = router.inner(target.path());
        if (inner.isEmpty()
                || router.mounts().stream().anyMatch(mount -> mount.front().equals(target.rawPath()))
                || (policy.trailingSlashRedirect() && router.lacksTrailingSlash(inner))) {
            String location = target.rawPath() + "/" + (target.query() == null ? "" : "?" + target.query());
            return new Redirect(redirectStatus(question), location, "the mapping needs a trailing slash");
        }
        Route route = router.route(target, question.origin.clientAddress());
        if (route.servlet().isPresent()
                || new StaticFiles(router.context().staticRoot()).find(inner).isPresent()) {
            return new Serve(router, route);
        }
        return inner.equals("/") && policy.entryUri().isPresent()
                ? new Redirect(302, policy.entryUri().get(), "entryURI")
                : nothingMapped(target, host);
    }

    private static RoutingDecision nothingMapped(RequestTarget target, Router.Host host) {
        return host.entryUri()
                .filter(any -> target.path().equals("/"))
                .<RoutingDecision>map(entry -> new Redirect(302, entry, "entryURI"))
                .orElseGet(() -> new Refuse(new Refusal(404, "There is nothing at this address.")));
    }

    /** 307 keeps the method and the body. */
    private static int redirectStatus(Question question) {
        return question.method.equals("GET") || question.method.equals("HEAD") ? 302 : 307;
    }

    private static String secureUrl(Question question, Router.Host host, ContextPolicy policy) {
        Origin origin = question.origin;
        // Behind a proxy or a port forward, a client on port 80 expects port 443.
        int port = host.secure().portFor(origin.host()).orElse(origin.port() == 80 ? 443 : question.httpsPort);
        String base = policy.secureUrl().orElse("https://" + origin.host() + (port == 443 ? "" : ":" + port));
        return base.matches("https://[^/]*/?") ? base.replaceFirst("/$", "") + question.target.raw() : base;
    }
}
