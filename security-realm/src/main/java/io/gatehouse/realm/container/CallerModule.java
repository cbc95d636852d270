package io.gatehouse.realm.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import jakarta.security.auth.message.AuthException;
import jakarta.security.auth.message.AuthStatus;
import jakarta.security.auth.message.MessageInfo;
import jakarta.security.auth.message.MessagePolicy;
import jakarta.security.auth.message.callback.CallerPrincipalCallback;
import jakarta.security.auth.message.callback.GroupPrincipalCallback;
import jakarta.security.auth.message.config.AuthConfigFactory;
import jakarta.security.auth.message.module.ServerAuthModule;
import jakarta.servlet.ServletContext;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.security.Principal;
import java.util.Map;
import java.util.Set;
import javax.security.auth.Subject;
import javax.security.auth.callback.Callback;
import javax.security.auth.callback.CallbackHandler;
import javax.security.auth.callback.UnsupportedCallbackException;
import org.jspecify.annotations.Nullable;

/** The JASPIC side of a module: tells the container who calls. Plain JASPIC, so that it leaves other WARs alone. */
public final class CallerModule implements ServerAuthModule {
    private static final String MANDATORY = "jakarta.security.auth.message.MessagePolicy.isMandatory";

    public sealed interface Decision {}

    public record Caller(String name, Set<String> roles) implements Decision {}

    public record Anonymous() implements Decision {}

    /** The response has been made. */
    public record Answered() implements Decision {}

    public interface Mechanism {
        /** On a protected URL it must not leave the caller anonymous: the container would send an empty 200. */
        Decision decide(HttpServletRequest request, HttpServletResponse response, boolean isProtected)
                throws IOException;

        default void logOut(HttpServletRequest request) {}
    }

    private final Mechanism mechanism;
    private volatile @Nullable CallbackHandler handler;

    private CallerModule(Mechanism mechanism) {
        this.mechanism = mechanism;
    }

    public static void register(Mechanism mechanism, ServletContext context) {
        AuthConfigFactory.getFactory().registerServerAuthModule(new CallerModule(mechanism), context);
    }

    public static void unregister(ServletContext context) {
        AuthConfigFactory.getFactory().removeServerAuthModule(context);
    }

    @Override
    public void initialize(
            MessagePolicy request, MessagePolicy response, CallbackHandler given, Map<String, Object> options) {
        handler = given;
    }

    @Override
    public Class<?>[] getSupportedMessageTypes() {
        return new Class<?>[] {HttpServletRequest.class, HttpServletResponse.class};
    }

    @Override
    public AuthStatus validateRequest(MessageInfo message, Subject client, Subject service) throws AuthException {
        try {
            Decision decision = mechanism.decide(
                    (HttpServletRequest) message.getRequestMessage(),
                    (HttpServletResponse) message.getResponseMessage(),
                    Boolean.parseBoolean(String.valueOf(message.getMap().get(MANDATORY))));
            if (decision instanceof Answered) {
                return AuthStatus.SEND_CONTINUE;
            }
            requireNonNull(handler)
                    .handle(
                            decision instanceof Caller caller
                                    ? new Callback[] {
                                        new CallerPrincipalCallback(client, caller.name),
                                        new GroupPrincipalCallback(client, caller.roles.toArray(String[]::new))
                                    }
                                    : new Callback[] {new CallerPrincipalCallback(client, (Principal) null)});
            return AuthStatus.SUCCESS;
        } catch (IOException | UnsupportedCallbackException e) {
            throw new AuthException("The caller cannot be established.", e);
        }
    }

    @Override
    public AuthStatus secureResponse(MessageInfo message, Subject service) {
        return AuthStatus.SEND_SUCCESS;
    }

    @Override
    public void cleanSubject(MessageInfo message, Subject subject) {
        mechanism.logOut((HttpServletRequest) message.getRequestMessage());
    }

    public static Answered refuse(HttpServletResponse response, int status, String reason) throws IOException {
        response.setStatus(status);
        if (status == HttpServletResponse.SC_UNAUTHORIZED) {
            response.setHeader("WWW-Authenticate", "Gatehouse");
        }
        response.setContentType("text/plain;charset=utf-8");
        response.setHeader("Cache-Control", "no-store");
        response.getOutputStream().write((reason + "\n").getBytes(UTF_8));
        // Closed, or a server may put its own error page in place of the reason.
        response.getOutputStream().close();
        return new Answered();
    }
}
