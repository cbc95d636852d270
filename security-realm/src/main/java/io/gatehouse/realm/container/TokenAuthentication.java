package io.gatehouse.realm.container;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.realm.container.CallerModule.Decision;
import io.gatehouse.realm.users.RoleMapping;
import io.gatehouse.tokens.InvalidTokenException;
import io.gatehouse.tokens.PublicApi;
import io.gatehouse.tokens.SecToken;
import io.gatehouse.tokens.SecTokenVerifier;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import jakarta.servlet.http.HttpSessionEvent;
import jakarta.servlet.http.HttpSessionListener;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;

/**
 * Name this class as a {@code <listener>} in a WAR behind the gateway, and a valid token becomes the caller's principal
 * and roles. The container's session ends when the token's user or session changes; a request without a token leaves
 * it alone.
 */
@PublicApi
public class TokenAuthentication implements ServletContextListener, ServletRequestListener, HttpSessionListener {
    /** The request attribute that holds the verified {@link SecToken}. */
    public static final String TOKEN_ATTRIBUTE = "io.gatehouse.token";

    private static final Logger LOG = Logger.getLogger(TokenAuthentication.class.getName());
    private static final String BOUND_TO = "io.gatehouse.boundTo";
    /** For a session that the application makes during the request; the event does not say by whom. */
    private static final ThreadLocal<String> CURRENT_BINDING = new ThreadLocal<>();

    @Override
    public void contextInitialized(ServletContextEvent event) {
        ModuleSettings settings = new ModuleSettings(event.getServletContext());
        SecTokenVerifier trusting =
                SecTokenVerifier.trusting(certificates(settings.require("gatehouse.token.certificates")));
        SecTokenVerifier inRealm = settings.find("gatehouse.token.realm")
                .map(trusting::requiringRealm)
                .orElse(trusting);
        Optional<String> audience = settings.find("gatehouse.token.audience");
        if (audience.isEmpty()) {
            LOG.warning("gatehouse.token.audience is not set, so the application at '"
                    + event.getServletContext().getContextPath() + "/' also accepts tokens that were made for others.");
        }
        CallerModule.register(
                new Tokens(
                        audience.map(inRealm::requiringAudience).orElseGet(inRealm::acceptingAnyAudience),
                        settings.find("gatehouse.token.header").orElse(SecToken.HEADER),
                        settings.roles()),
                event.getServletContext());
    }

    private static List<X509Certificate> certificates(String files) {
        List<X509Certificate> certificates = new ArrayList<>();
        for (String file : files.split("\\s*[,\\n]\\s*")) {
            try (InputStream in = Files.newInputStream(Path.of(file))) {
                CertificateFactory.getInstance("X.509")
                        .generateCertificates(in)
                        .forEach(each -> certificates.add((X509Certificate) each));
            } catch (IOException | CertificateException e) {
                throw new IllegalStateException("gatehouse.token.certificates: " + file + " cannot be read.", e);
            }
        }
        return certificates;
    }

    @Override
    public void contextDestroyed(ServletContextEvent event) {
        CallerModule.unregister(event.getServletContext());
    }

    @Override
    public void sessionCreated(HttpSessionEvent event) {
        event.getSession().setAttribute(BOUND_TO, requireNonNullElse(CURRENT_BINDING.get(), ""));
    }

    @Override
    public void requestDestroyed(ServletRequestEvent event) {
        CURRENT_BINDING.remove();
    }

    private record Tokens(SecTokenVerifier verifier, String header, RoleMapping roles)
            implements CallerModule.Mechanism {
        @Override
        public Decision decide(HttpServletRequest request, HttpServletResponse response, boolean isProtected)
                throws IOException {
            CURRENT_BINDING.remove();
            String text = request.getHeader(header);
            if (text == null) {
                return isProtected ? refuse(response, "The request has no token.") : new CallerModule.Anonymous();
            }
            try {
                SecToken token = verifier.verify(text.replaceFirst("^(?i)Bearer ", ""));
                if (token.userId().isEmpty()) {
                    return refuse(response, "The token names no user.");
                }
                bind(
                        request,
                        String.join(
                                "\n",
                                token.userId().get(),
                                token.field("domain").orElse(""),
                                token.field("sessid").orElse("")));
                request.setAttribute(TOKEN_ATTRIBUTE, token);
                return new CallerModule.Caller(token.userId().get(), roles.roles(Set.copyOf(token.roles()), ""));
            } catch (InvalidTokenException e) {
                return refuse(response, String.valueOf(e.getMessage()));
            }
        }

        private static void bind(HttpServletRequest request, String binding) {
            HttpSession session = request.getSession(false);
            if (session != null && !binding.equals(session.getAttribute(BOUND_TO))) {
                session.invalidate();
            }
            CURRENT_BINDING.set(binding);
        }

        private static Decision refuse(HttpServletResponse response, String reason) throws IOException {
            return CallerModule.refuse(response, 401, reason);
        }
    }
}
