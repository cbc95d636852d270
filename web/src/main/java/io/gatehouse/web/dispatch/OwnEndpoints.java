package io.gatehouse.web.dispatch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.persistence.session.MultiLevelStore;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.tokens.JwtSigner;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Pages;
import io.gatehouse.web.dispatch.monitor.Monitor;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** What the gateway answers itself: the admin port but for the console, and the reserved path on the public ports. */
record OwnEndpoints(Services services, Registry registry, Monitor monitor, boolean stopping) {

    void serve(Exchange exchange) throws IOException, ServletException {
        boolean admin = exchange.connection().localPort() == services.settings().adminPort();
        String path = exchange.target().path();
        Optional<Registry.Endpoint> published = registry.endpoint(path).filter(any -> !admin);
        if (published.isPresent()) {
            try (RequestBody ignored = exchange.body()) {
                published.get().serve(exchange);
            }
            return;
        }
        if (!exchange.isGetOrHead()) {
            throw new Refusal(405, "This method is not allowed here.").withHeader("Allow", "GET, HEAD");
        }
        if (admin && path.equals(Registry.RESERVED_PATH + "health/live")) {
            health(exchange, () -> true);
        } else if (admin && path.equals(Registry.RESERVED_PATH + "health/ready")) {
            health(exchange, () -> !stopping && canServeSessions());
        } else if (admin && path.equals(Registry.RESERVED_PATH + "metrics")) {
            requireAdminAddress(exchange);
            Pages.send(
                    exchange.response(),
                    200,
                    "text/plain;version=0.0.4;charset=utf-8",
                    monitor.metrics().getBytes(UTF_8));
        } else if (admin && path.equals("/")) {
            exchange.redirect(302, Registry.RESERVED_PATH + "admin/");
        } else if (!admin && path.equals(Registry.RESERVED_PATH + "jwks.json")) {
            List<X509Certificate> signers = new ArrayList<>(services.keys().verifierCertificates());
            signers.addAll(registry.signers());
            Pages.send(
                    exchange.response(),
                    200,
                    "application/jwk-set+json",
                    JwtSigner.keySet(signers).getBytes(UTF_8));
        } else if (!admin && registry.script(path).isPresent()) {
            // The path holds a hash of the content.
            exchange.reply()
                    .always(reply -> reply.headers().set("Cache-Control", "public, max-age=31536000, immutable"));
            Pages.send(
                    exchange.response(),
                    200,
                    "text/javascript;charset=utf-8",
                    registry.script(path).get());
        } else {
            throw new Refusal(404, "There is nothing at this address.");
        }
    }

    private void requireAdminAddress(Exchange exchange) {
        if (!Cidr.anyContains(
                services.settings().adminAddresses(), exchange.origin().clientAddress())) {
            throw new Refusal(403, "Your address is not among gatehouse.admin-addresses.");
        }
    }

    private void health(Exchange exchange, BooleanSupplier check) throws IOException {
        requireAdminAddress(exchange);
        boolean up = check.getAsBoolean();
        Pages.send(
                exchange.response(),
                up ? 200 : 503,
                "application/json",
                ("{\"status\":\"" + (up ? "UP" : "DOWN") + "\"}\n").getBytes(UTF_8));
    }

    /** A multi-level store serves its sessions without the database, so a node with one stays ready. */
    private boolean canServeSessions() {
        return registry.stores().stream().anyMatch(MultiLevelStore.class::isInstance)
                || (services.database().pool().isWritable()
                        && registry.stores().stream().allMatch(SessionStore::isReady));
    }
}
