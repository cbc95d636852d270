package io.gatehouse.web.feature.urlencryption;

import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.ALL;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.ENFORCEMENT;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.ENTRY_POINTS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.MY_HOSTS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.REPORT_ONLY;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.STATUS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.console.RefusalReport;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.HostContexts;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.session.SessionMark;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.UrlMode;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** Lets a client follow only links that the application gave it. */
final class UrlEncryptionFilter implements GatewayFilter, RefusalReport {
    static final ComponentType TYPE = ComponentType.filter(
                    "UrlEncryptionFilter",
                    "Encrypts or signs the links of responses, and refuses URLs that the application did not give out.",
                    ALL,
                    UrlEncryptionFilter::new)
            .playing(Roles.URL_ENCRYPTION, Roles.GUARD)
            .reviewedBy(EncryptionReview::of);

    private static final Logger LOG = Logger.getLogger(UrlEncryptionFilter.class.getName());

    private final String name;
    private final Settings settings;
    private final String contextPath;
    private final LinkPolicy policy;
    private final Coverage coverage;
    private final Enforcement enforcement;
    private final Encrypters encrypters;
    private final RefusedUrls refused;
    private final Clock clock;

    private UrlEncryptionFilter(Setup setup) {
        name = setup.name();
        settings = setup.settings();
        contextPath = setup.context().path();
        Set<String> ownNames = setup.registry().reservedParameters(setup.context());
        Supplier<List<byte[]>> keys = setup.services().keys().rotating()::urlKeys;
        policy = LinkPolicy.of(settings, ownNames, keys);
        Map<String, LinkPolicy> policies = new LinkedHashMap<>(Map.of(name, policy));
        setup.context().webApp().filters().values().stream()
                .filter(filter -> filter.plays(Roles.URL_ENCRYPTION))
                .forEach(filter -> policies.putIfAbsent(
                        filter.name(), LinkPolicy.of(((ComponentConfig.Declared) filter).settings(), ownNames, keys)));
        coverage = new Coverage(setup.context(), policies);
        enforcement = new Enforcement(policy, settings.get(ENFORCEMENT), settings.get(ENTRY_POINTS));
        encrypters = new Encrypters(settings);
        refused = setup.shared(List.of(RefusedUrls.class, setup.key()), RefusedUrls.class, RefusedUrls::new);
        clock = setup.services().clock();
    }

    @Override
    public List<RunningGateway.RefusedUrl> refusedUrls(String site) {
        return refused.groups().stream()
                .map(group -> new RunningGateway.RefusedUrl(
                        site,
                        name,
                        isReportOnly(),
                        group.path(),
                        group.reason(),
                        group.count(),
                        group.lastSeen(),
                        group.exemption()))
                .toList();
    }

    private boolean isReportOnly() {
        return settings.get(REPORT_ONLY);
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        try {
            check(exchange, exchange.get(OpenedUrl.class).orElseGet(() -> open(exchange)));
        } catch (BadLink fault) {
            if (!enforcement.isExempt(exchange.target())) {
                refuse(exchange, fault);
            }
        }
        RequestTarget target = exchange.target();
        // A stable page is the same for everyone, so it cannot hold links that are bound to a session.
        boolean personal = coverage.hasStickyLinks() && !policy.stable().test(target.path(), target.query());
        String client = exchange.origin().clientAddress();
        HostContexts host = exchange.get(HostContexts.class).orElse(null);
        PageLinks links = new PageLinks(
                new PageLinks.Site(
                        settings.get(MY_HOSTS),
                        path -> host == null || isInOwnContext(host, path) ? coverage.find(path, client) : null,
                        () -> personal ? SessionMark.of(exchange, false).orElse("") : ""),
                WebUrl.of(exchange.origin(), target));
        BodyRewriting.around(exchange, new LinkRewriter(exchange, encrypters, links, personal), next);
    }

    private boolean isInOwnContext(HostContexts host, String path) {
        return host.contextAt(path)
                .filter(context -> context.path().equals(contextPath))
                .isPresent();
    }

    /** The first filter of a chain does this for all. */
    private OpenedUrl open(Exchange exchange) {
        OpenedUrl opened = opener(exchange).open(exchange.target());
        exchange.put(OpenedUrl.class, opened);
        exchange.setTarget(opened.target());
        exchange.headers().rewrite("Referer", referer -> Optional.of(decrypted(referer, exchange)));
        return opened;
    }

    private LinkOpener opener(Exchange exchange) {
        String client = exchange.origin().clientAddress();
        return new LinkOpener(
                policy.cipher().get(),
                path -> Optional.ofNullable(coverage.find(path, client))
                        .map(Coverage.Spot::policy)
                        .orElse(policy),
                coverage.hasStickyLinks() ? SessionMark.of(exchange, false) : Optional.empty());
    }

    private String decrypted(String referer, Exchange exchange) {
        WebUrl url = WebUrl.of(exchange.origin(), exchange.target()).resolve(referer, ISO_8859_1);
        if (url == null || url.form() != WebUrl.Form.ABSOLUTE || !LinkSyntax.looksSealed(url.path(), url.query())) {
            return referer;
        }
        try {
            return url.origin()
                    + opener(exchange)
                            .open(RequestTarget.parse(url.path(), url.query()))
                            .target()
                            .raw();
        } catch (BadLink | Refusal notOurs) {
            return referer;
        }
    }

    private void check(Exchange exchange, OpenedUrl url) {
        if (enforcement.isExempt(url.target())) {
            return;
        }
        Coverage.Spot spot =
                coverage.find(url.target().path(), exchange.origin().clientAddress());
        enforcement.checkUrl(url, spot != null && spot.exact() && policy.url() == UrlMode.ENCRYPTED);
        if (policy.verifiesBody() && policy.protectsQuery() && !exchange.body().isEmpty()) {
            OpenedBody body = exchange.get(OpenedBody.class).orElseGet(() -> OpenedBody.of(exchange, opener(exchange)));
            exchange.put(OpenedBody.class, body);
            enforcement.checkBody(url, body);
        }
    }

    private void refuse(Exchange exchange, BadLink fault) {
        RefusedUrls.Group group = refused.count(exchange.target().path(), fault.reason(), clock.instant());
        if (!isReportOnly()) {
            throw new Refusal(
                    settings.get(STATUS),
                    "This link is not valid. Please start again from the application's first page.",
                    fault);
        }
        if (String.valueOf(group.count()).matches("10*")) {
            LOG.info("'" + name + "' would refuse " + group.path() + " (" + group.reason() + "). Count: "
                    + group.count() + ".");
        }
    }
}
