package io.gatehouse.web.feature.urlencryption;

import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.ALL;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.ENTRY_POINTS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.MY_HOSTS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.STATUS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.persistence.links.Need;
import io.gatehouse.persistence.links.RefusedUrlStore.Outcome;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.HostContexts;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.session.SessionMark;
import io.gatehouse.web.feature.urlencryption.EncryptionParameters.UrlMode;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Lets a client follow only links that the application gave it. */
final class UrlEncryptionFilter implements GatewayFilter {
    static final ComponentType TYPE = ComponentType.filter(
                    "UrlEncryptionFilter",
                    "Encrypts or signs the links of responses, and refuses URLs that the application did not give out.",
                    ALL,
                    UrlEncryptionFilter::new)
            .playing(Roles.URL_ENCRYPTION, Roles.GUARD)
            .reviewedBy(EncryptionReview::of);

    private final Settings settings;
    private final String contextPath;
    private final LinkPolicy policy;
    private final Coverage coverage;
    private final Enforcement enforcement;
    private final Encrypters encrypters;
    private final RefusalRecorder recorder;

    /** What the first filter of a chain has found, for all of them. */
    private record Opened(OpenedUrl url, boolean hidesName, boolean fromOwnAddress) {}

    private UrlEncryptionFilter(Setup setup) {
        String name = setup.name();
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
        enforcement = new Enforcement(policy, settings.get(ENTRY_POINTS));
        encrypters = new Encrypters(settings);
        recorder = new RefusalRecorder(setup);
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        List<RefusalRecorder.Finding> findings = new ArrayList<>(0);
        attempt(
                exchange,
                findings,
                () -> exchange.put(Opened.class, exchange.get(Opened.class).orElseGet(() -> open(exchange))));
        Optional<Opened> opened = exchange.get(Opened.class);
        opened.ifPresent(url -> check(exchange, url, findings));
        recorder.around(exchange, findings, () -> rewrite(exchange, opened, next));
    }

    private void rewrite(Exchange exchange, Optional<Opened> opened, Next next) throws IOException, ServletException {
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
                WebUrl.of(exchange.origin(), target),
                opened.map(Opened::url).map(OpenedUrl::keepsFolder).orElse(true));
        String fileName = opened.filter(Opened::hidesName).isPresent()
                ? target.path().substring(target.path().lastIndexOf('/') + 1)
                : "";
        BodyRewriting.around(exchange, new LinkRewriter(exchange, encrypters, links, personal, fileName), next);
    }

    private boolean isInOwnContext(HostContexts host, String path) {
        return host.contextAt(path)
                .filter(context -> context.path().equals(contextPath))
                .isPresent();
    }

    private Opened open(Exchange exchange) {
        LinkNote sent = LinkNote.takeFrom(exchange.target());
        exchange.setTarget(sent.target());
        Optional<OpenedUrl> referer = openReferer(exchange);
        OpenedUrl url = opener(exchange).open(sent);
        exchange.setTarget(url.target());
        return new Opened(
                referer.map(page -> url.from(page, policy)).orElse(url),
                LinkSyntax.findToken(sent.target().rawPath()) >= 0,
                referer.flatMap(OpenedUrl::source).equals(url.source()));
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

    /** Also gives the back end the real one. */
    private Optional<OpenedUrl> openReferer(Exchange exchange) {
        WebUrl url = WebUrl.of(exchange.origin(), exchange.target())
                .resolve(requireNonNullElse(exchange.headers().first("Referer"), ""), ISO_8859_1);
        if (url == null || url.form() != WebUrl.Form.ABSOLUTE || !LinkSyntax.looksSealed(url.path(), url.query())) {
            return Optional.empty();
        }
        try {
            OpenedUrl opened = opener(exchange).open(LinkNote.takeFrom(RequestTarget.parse(url.path(), url.query())));
            exchange.headers().set("Referer", url.origin() + opened.target().raw());
            return Optional.of(opened);
        } catch (BadLink | Refusal notOurs) {
            return Optional.empty();
        }
    }

    private void check(Exchange exchange, Opened opened, List<RefusalRecorder.Finding> findings) {
        OpenedUrl url = opened.url;
        if (policy.reportOnly()) {
            findings.addAll(linksThatScriptsRead(exchange, opened));
        }
        if (enforcement.isExempt(url.target())) {
            return;
        }
        Coverage.Spot spot =
                coverage.find(url.target().path(), exchange.origin().clientAddress());
        attempt(
                exchange,
                findings,
                () -> enforcement.checkUrl(url, spot != null && spot.exact() && policy.url() == UrlMode.ENCRYPTED));
        if (policy.verifiesBody() && policy.protectsQuery() && !exchange.body().isEmpty()) {
            attempt(exchange, findings, () -> {
                OpenedBody body =
                        exchange.get(OpenedBody.class).orElseGet(() -> OpenedBody.of(exchange, opener(exchange)));
                exchange.put(OpenedBody.class, body);
                enforcement.checkBody(url, body);
            });
        }
    }

    /** A note that turns up in another URL, or in a form's body, shows that a script has taken its link apart. */
    private List<RefusalRecorder.Finding> linksThatScriptsRead(Exchange exchange, Opened opened) {
        List<RefusalRecorder.Finding> findings = new ArrayList<>(0);
        String path = opened.url.target().rawPath();
        opened.url
                .source()
                .filter(link -> !link.rawPath().equals(path))
                .ifPresent(link -> findings.add(readLink(
                        link,
                        !path.startsWith(link.rawPath())
                                && !opened.fromOwnAddress
                                && policy.url() == UrlMode.ENCRYPTED)));
        for (String value : exchange.takeField(LinkNote.NAME, false)) {
            opener(exchange)
                    .openNote(LinkNote.tokenOfField(value))
                    .ifPresent(link -> findings.add(readLink(link, false)));
        }
        findings.removeIf(finding -> finding.fault().need().equals(Need.NOTHING));
        return findings;
    }

    private RefusalRecorder.Finding readLink(RequestTarget link, boolean pathToo) {
        Need need = Enforcement.need(
                pathToo ? Need.Path.PLAIN : Need.Path.NONE,
                LinkSyntax.pairs(link.query()).stream().filter(policy::protects).toList());
        return new RefusalRecorder.Finding(link.path(), new BadLink("a link that a script takes apart", need));
    }

    /** Refuses the request if the step finds a fault, or with report-only notes that. */
    private void attempt(Exchange exchange, List<RefusalRecorder.Finding> findings, Runnable step) {
        try {
            step.run();
        } catch (BadLink fault) {
            if (enforcement.isExempt(exchange.target())) {
                return;
            }
            RefusalRecorder.Finding finding =
                    new RefusalRecorder.Finding(exchange.target().path(), fault);
            if (!policy.reportOnly()) {
                recorder.record(exchange, finding, Outcome.REFUSED);
                throw new Refusal(
                        settings.get(STATUS),
                        "This link is not valid. Please start again from the application's first page.",
                        fault);
            }
            findings.add(finding);
        }
    }
}
