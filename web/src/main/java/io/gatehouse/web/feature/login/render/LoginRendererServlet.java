package io.gatehouse.web.feature.login.render;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.core.page.Challenge;
import io.gatehouse.web.core.page.Pages;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;

/** Turns a login dialog into a response: built in, inside the operator's template, or by a remote renderer. */
public final class LoginRendererServlet implements GatewayServlet {
    private static final Logger LOG = Logger.getLogger(LoginRendererServlet.class.getName());
    private static final String XML = "text/xml";
    private static final String HTML = "text/html";

    public static final ComponentType TYPE = ComponentType.servlet(
                    "LoginRendererServlet",
                    "Makes the login pages, in English, German, French and Italian.",
                    RendererParameters.ALL,
                    LoginRendererServlet::new)
            .playing(Roles.LOGIN_RENDERER)
            .reviewedBy(RendererParameters::review);

    private final Settings settings;
    private final Provider provider;
    private final Optional<Templates> templates;
    private final Optional<SideCall.Target> remote;

    /** This servlet with the filters that are mapped to its name, if there are any. */
    private final Optional<SideCall.Target> filtered;

    private LoginRendererServlet(Setup setup) {
        settings = setup.settings();
        provider = setup.get(RendererParameters.PROVIDER);
        filtered = Optional.of(setup.callable(setup.name()))
                .filter(any -> setup.context().webApp().filterMappings().stream()
                        .anyMatch(mapping -> mapping.target().equals(new Mapping.ServletName(setup.name()))));
        templates = provider instanceof Provider.FromTemplates own
                ? Optional.of(new Templates(own.folder(), setup.get(RendererParameters.PRELOAD)))
                : Optional.empty();
        remote = provider instanceof Provider.Remote given
                ? Optional.of(setup.callable(given.servlet()))
                : Optional.empty();
    }

    private LoginRendererServlet(Setup setup, String connector) {
        settings = Settings.defaultsOf(RendererParameters.ALL);
        provider = new Provider.Remote(connector, "/");
        templates = Optional.empty();
        remote = Optional.of(setup.callable(connector));
        filtered = Optional.empty();
    }

    /** The servlet of that name. A connector counts as a remote renderer. */
    public static LoginRendererServlet named(Setup setup, String name) {
        return setup.servlet(name, Object.class) instanceof LoginRendererServlet own
                ? own
                : new LoginRendererServlet(setup, name);
    }

    /** The end of its own chain, on the way to the remote renderer. */
    @Override
    public void serve(Exchange exchange) throws IOException, ServletException {
        if (!exchange.isSideCall() || remote.isEmpty()) {
            throw new Refusal(404, "There is nothing at this address.");
        }
        remote.get().serve(exchange);
    }

    public void render(Exchange exchange, LoginPage page) throws IOException, ServletException {
        List<String> languages = Texts.wanted(page.askedLanguage(), exchange.headers());
        Texts texts = Texts.best(languages);
        String action = action(exchange, page.action());
        page.dialog().headers().forEach(exchange.response()::setHeader);
        if (provider instanceof Provider.Remote given
                && renderRemotely(exchange, page, Descriptors.gui(page, action, texts), given.uri())) {
            return;
        }
        Provider.BuiltIn builtIn =
                provider instanceof Provider.BuiltIn own ? own : new Provider.BuiltIn(Provider.Format.AUTO, 200);
        int status =
                page.dialog().status() == 0 ? builtIn.status() : page.dialog().status();
        if (builtIn.format() == Provider.Format.XML) {
            send(exchange, status, XML, Descriptors.gui(page, action, texts));
        } else if (builtIn.format() == Provider.Format.SOAP
                || (builtIn.format() == Provider.Format.AUTO && isSoap(exchange.headers()))) {
            send(exchange, status, XML, Descriptors.soapFault(page, action, texts));
        } else {
            renderHtml(exchange, page, action, languages, status);
        }
    }

    public Brand brand() {
        return new Brand(settings);
    }

    public static boolean isSoap(Headers headers) {
        return headers.has("SOAPAction")
                || HeaderText.mediaType(headers.first("Content-Type")).equals("application/soap+xml");
    }

    private void renderHtml(Exchange exchange, LoginPage page, String action, List<String> languages, int status)
            throws IOException {
        Optional<Templates.Match> template = templates.flatMap(own -> own.find(page.realm(), languages));
        Texts texts = Texts.best(
                template.flatMap(Templates.Match::language).map(List::of).orElse(languages));
        String nonce = Secrets.randomText(18);
        Optional<String> script = Optional.ofNullable(RendererParameters.DISPLAYS.get(page.method()))
                .flatMap(display -> settings.get(display).script());
        String form = new FormHtml(texts, settings.get(RendererParameters.HTML_TEXTS)).of(page.dialog(), action, nonce)
                + script.map(code -> Pages.script(nonce, code)).orElse("");
        // A template brings its own styles and images, so it is only kept out of other sites' frames.
        exchange.response()
                .setHeader(
                        "Content-Security-Policy",
                        template.isPresent() ? "frame-ancestors 'self'" : brand().policy(nonce));
        send(
                exchange,
                status,
                HTML,
                template.map(match -> match.page().replace(Templates.MARKER, form))
                        .orElseGet(() -> brand().frame(texts, page.dialog().label(), form)));
    }

    /** False if the built-in page is to be shown instead. */
    private boolean renderRemotely(Exchange exchange, LoginPage page, String descriptor, String uri)
            throws IOException, ServletException {
        Headers headers = SideCall.languageOf(exchange);
        headers.add("Content-Type", XML + ";charset=utf-8");
        // Such a filter passes the session's id on, so there has to be one.
        filtered.ifPresent(any -> exchange.value(Source.SESSION, "@id.create"));
        SideCall.Answer answer;
        try {
            answer = new SideCall("POST", uri, headers, descriptor.getBytes(UTF_8))
                    .run(exchange, filtered.orElseGet(remote::orElseThrow));
            if (answer.status() != 200 && settings.get(RendererParameters.OVERRIDE)) {
                throw new Refusal(502, "It answered with status " + answer.status() + ".");
            }
        } catch (Refusal e) {
            if (!settings.get(RendererParameters.FALLBACK)) {
                throw new Refusal(502, "The login page cannot be made.", e);
            }
            LOG.warning("Request " + exchange.id() + ": the remote login renderer failed. " + e.reason());
            return false;
        }
        int status = answer.status() == 200 && page.dialog().status() != 0
                ? page.dialog().status()
                : answer.status();
        exchange.reply()
                .always(reply -> settings.get(RendererParameters.REMOTE_HEADERS).stream()
                        .filter(name -> answer.headers().has(name) && !name.equalsIgnoreCase("Content-Length"))
                        .forEach(name -> {
                            reply.headers().remove(name);
                            answer.headers()
                                    .all(name)
                                    .forEach(value -> reply.headers().add(name, value));
                        }));
        exchange.response().setHeader("Content-Security-Policy", "frame-ancestors 'self'");
        Challenge.addIfDue(exchange.response(), status);
        Pages.send(
                exchange.response(),
                status,
                withCharset(requireNonNullElse(answer.headers().first("Content-Type"), HTML)),
                answer.body());
        return true;
    }

    private String action(Exchange exchange, String path) {
        return switch (settings.get(RendererParameters.LINK_TYPE)) {
            case QUALIFIED -> exchange.origin().url() + path;
            case ABSOLUTE -> path;
            case RELATIVE -> "." + path.substring(path.split("\\?")[0].lastIndexOf('/'));
        };
    }

    /** What the gateway writes is ASCII, and a template's characters stand for its bytes. */
    private void send(Exchange exchange, int status, String type, String content) throws IOException {
        Challenge.addIfDue(exchange.response(), status);
        Pages.send(exchange.response(), status, withCharset(type), content.getBytes(ISO_8859_1));
    }

    private String withCharset(String type) {
        return HeaderText.parameter(type, "charset").isPresent()
                ? type
                : type + ";charset=" + settings.get(RendererParameters.CHARSET);
    }
}
