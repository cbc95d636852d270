package io.gatehouse.web.feature.modsecurity;

import static io.gatehouse.web.feature.modsecurity.ModsecurityParameters.ALL;
import static io.gatehouse.web.feature.modsecurity.ModsecurityParameters.DELEGATIONS;
import static io.gatehouse.web.feature.modsecurity.ModsecurityParameters.EXCLUSIONS;
import static io.gatehouse.web.feature.modsecurity.ModsecurityParameters.MEMORY;
import static io.gatehouse.web.feature.modsecurity.ModsecurityParameters.OWN_IDS;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Origin;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.console.RequestCheck;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Has libmodsecurity check each request and its response. */
final class ModsecurityFilter implements GatewayFilter, RequestCheck {
    static final ComponentType TYPE = ComponentType.filter(
                    "ModsecurityFilter",
                    "Checks requests and responses against ModSecurity rules, such as the OWASP Core Rule Set.",
                    ALL,
                    ModsecurityFilter::new)
            .playing(Roles.GUARD)
            .reviewedBy(ModsecurityParameters::review);

    private static final int MAX_IN_MEMORY = 256 << 10;

    /** Of a body that is only looked at in part, and may be of any length. */
    private static final int MAX_PART = 128 << 10;

    private final Settings settings;
    private final RuleSet rules;
    private final Limits limits;
    private final Registry registry;
    private final Alerts alerts;

    private ModsecurityFilter(Setup setup) {
        settings = setup.settings();
        registry = setup.registry();
        alerts = new Alerts(setup);
        Diagnostics read = new Diagnostics();
        List<Directive> directives = ModsecurityParameters.rules(settings, read);
        if (read.errorCount() > 0) {
            throw new IllegalStateException("Its rule files have changed while they were being loaded.");
        }
        limits = Limits.of(directives);
        List<Object> content = List.of(
                directives.stream().map(Directive::text).toList(),
                read.files().stream()
                        .filter(file -> directives.stream()
                                .noneMatch(directive -> directive.file().equals(file)))
                        .map(file -> file + " " + file.toFile().lastModified())
                        .collect(Collectors.toSet()));
        rules = setup.shared(content, RuleSet.class, () -> new RuleSet(directives));
    }

    private Transaction begin(String id, RequestTarget target) {
        return new Transaction(
                rules,
                settings.get(EXCLUSIONS).stream()
                        .filter(exclusion -> exclusion.covers(target))
                        .map(exclusion -> "." + exclusion.rule() + ".")
                        .collect(Collectors.joining("", id, "")));
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        // The token that a login filter has added is no client's text.
        Headers sent = exchange.headers().copy();
        sent.removeIf(line -> registry.isAsserted(line.name()) && !line.is("X-Forwarded-For"));
        RequestTarget target = exchange.target();
        try (Transaction transaction = begin(exchange.id(), target)) {
            Optional<Transaction.Block> block = transaction
                    .requestHead(
                            Optional.of(exchange.connection()),
                            exchange.origin(),
                            exchange.method(),
                            target.raw(),
                            sent)
                    .or(() -> transaction.requestBody(body(exchange)));
            if (block.isPresent() && !block.get().location().isEmpty()) {
                alerts.passed(exchange, target, transaction.matches());
                exchange.redirect(block.get().status(), block.get().location());
                return;
            }
            if (block.isPresent()) {
                throw alerts.refusal(exchange, target, block.get(), transaction.matches());
            }
            delegate(transaction, exchange);
            new ResponseCheck(
                            transaction,
                            limits,
                            exchange,
                            found -> alerts.refusal(exchange, target, found, transaction.matches()))
                    .around(next);
            alerts.passed(exchange, target, transaction.matches());
        }
    }

    private ByteBuffer body(Exchange exchange) {
        RequestBody body = exchange.body();
        boolean duplex = body.length() < 0
                && !exchange.connection().protocol().startsWith("HTTP/1")
                && HeaderText.mediaType(exchange.headers().first("Content-Type"))
                        .startsWith("application/grpc");
        if (body.isEmpty() || limits.request() == 0 || duplex) {
            return ByteBuffer.allocate(0);
        }
        if (limits.partOfRequest() && (body.length() < 0 || body.length() > limits.request())) {
            return ByteBuffer.wrap(body.peek(Math.min(limits.request(), MAX_PART)));
        }
        return body.buffer(limits.request(), (int) Math.min(settings.get(MEMORY), MAX_IN_MEMORY));
    }

    private void delegate(Transaction transaction, Exchange exchange) {
        for (Transaction.Match match : transaction.matches()) {
            long index = Long.parseLong(match.id()) - OWN_IDS;
            if (index >= 0
                    && index < settings.get(DELEGATIONS).size()
                    && !match.message().isEmpty()) {
                exchange.setAttribute(settings.get(DELEGATIONS).get((int) index).attribute(), match.message());
            }
        }
    }

    @Override
    public Optional<String> refusalOf(Origin origin, String method, RequestTarget target) {
        Headers usual = new Headers();
        usual.add("Host", origin.authority());
        usual.add("User-Agent", "Mozilla/5.0");
        usual.add("Accept", "*/*");
        usual.add("Content-Length", "0");
        try (Transaction transaction = begin("explain", target)) {
            return transaction
                    .requestHead(Optional.empty(), origin, method, target.raw(), usual)
                    .or(() -> transaction.requestBody(ByteBuffer.allocate(0)))
                    .map(block -> block.status() + ": " + Alerts.describe(transaction.matches()) + ".");
        }
    }
}
