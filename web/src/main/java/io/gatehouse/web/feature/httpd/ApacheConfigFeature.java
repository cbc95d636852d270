package io.gatehouse.web.feature.httpd;

import com.google.auto.service.AutoService;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Review;
import java.util.List;
import java.util.regex.Pattern;

/** The ApacheConfigFilter. It does nothing, so a directive that keeps somebody out must not load. */
@AutoService(Feature.class)
public final class ApacheConfigFeature implements Feature {
    private static final Parameter<String> DIRECTIVES = Parameter.of(
                    "ServerConfig", ValueTypes.TEXT, "Directives for Apache httpd.")
            .byDefault("");

    /** For the directives that the pattern matches. */
    private record Advice(Pattern directive, boolean restricts, String instead) {
        Advice(String regex, boolean restricts, String instead) {
            this(Pattern.compile("(?is)" + regex), restricts, instead);
        }
    }

    private static final String CLIENT_CERT = "Use ClientCert and ClientCert.CAFile of the IdentityCreationFilter.";

    /** The first that matches counts. */
    private static final List<Advice> ADVICE = List.of(
            new Advice(
                    "Require\\s+all\\s+granted|Allow\\s+from\\s+all|Order\\s+deny\\s*,\\s*allow|Satisfy\\s.*",
                    false,
                    "Without a filter that keeps them out, everybody may enter."),
            new Advice(
                    "(Require\\s+(not\\s+)?(ip|host|local)\\b|Allow\\s|Deny\\s|Order\\s).*",
                    true,
                    "Use IP and exclude-IP in a mapping, or a HeaderValidationFilter with a condition on REMOTE_ADDR."),
            new Advice(
                    "(<Limit(Except)?\\s|AllowMethods\\s|Require\\s+(not\\s+)?method\\s).*",
                    true,
                    "Use AllowedMethods of the connector."),
            new Advice(
                    "(<?Require|Auth|Oidc|Mellon|Shib).*",
                    true,
                    "Use an IdentityCreationFilter and a SecurityRoleFilter."),
            new Advice("SSLRequireSSL", true, "Use unsecureConnection of the Context."),
            new Advice("SSLVerifyClient\\s+\"?require.*|SSLRequire\\s.*", true, CLIENT_CERT),
            new Advice("SSL(Verify|CA|Options|Reneg|UserName|OCSP).*", false, CLIENT_CERT),
            new Advice("SSL.*", false, "Use the SSL element of navajo.xml, with --connectors."),
            new Advice(
                    "RewriteRule\\s.*[\\[,]\\s*(F|G|forbidden|gone|(R|redirect)=[45]\\d\\d)\\s*[],].*|Redirect(Match)?\\s+([45]\\d\\d|gone)\\s.*",
                    true,
                    "Use a HeaderValidationFilter with a condition."),
            new Advice("Sec.*", true, "Use a ModsecurityFilter."),
            new Advice("Include.*", true, "What it includes cannot be judged. Write those directives out."),
            new Advice("QS_(Deny|Permit).*", true, "Use a HeaderValidationFilter or a ParameterValidationFilter."),
            new Advice(
                    "LimitRequestBody\\s.*",
                    false,
                    "Use MaxBodySize of a RequestLimitFilter. It can only lower LimitRequestBody of navajo.xml."),
            new Advice("LimitRequest.*", false, "Use the attribute of that name on navajo.xml's Server."),
            new Advice("QS_.*", false, "Use Rate.Requests of a RequestLimitFilter."),
            new Advice("(Rewrite|Redirect|Substitute).*", false, "Use a RewriteFilter."),
            new Advice("(Request)?Header\\s.*|Expires.*", false, "Use a HeaderDelegationFilter."),
            new Advice("ErrorDocument\\s.*", false, "Use error-page, or an ErrorFilter."),
            new Advice("(SetEnv|BrowserMatch|UnsetEnv).*", false, "Use conditions, or a LuaFilter."),
            new Advice("(Deflate|(Set|Add)OutputFilter).*", false, "Use a DeflateFilter."),
            new Advice("AllowEncodedSlashes\\s.*", false, "Use the connector's parameter of that name."),
            new Advice(
                    "(Timeout|KeepAlive|RequestReadTimeout|ProxyTimeout).*",
                    false,
                    "Use the gateway's settings for timeouts, and RequestTimeout of the connector."),
            new Advice("Proxy.*", false, "Use a connector."),
            new Advice(
                    "(CustomLog|LogFormat|LogLevel|ErrorLog).*", false, "The gateway has its own log and access log."),
            new Advice("<.*", false, "Use mappings and conditions."),
            new Advice(".*", false, "Gatehouse runs no httpd, and has nothing in its place."));

    @Override
    public List<ComponentType> components() {
        GatewayFilter passes = (exchange, next) -> next.proceed();
        return List.of(ComponentType.filter(
                        "ApacheConfigFilter",
                        "Has no effect. For each of its directives, 'check' says what takes its place.",
                        List.of(DIRECTIVES),
                        setup -> passes)
                .reviewedBy(ApacheConfigFeature::review));
    }

    private static void review(Review review) {
        List<String> lines = review.settings()
                .get(DIRECTIVES)
                .replaceAll("\\\\\\R", " ")
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#") && !line.startsWith("</"))
                .toList();
        boolean allowsAll = lines.stream().anyMatch(line -> line.matches("(?i)Allow\\s+from\\s+all"));
        for (String line : lines) {
            String name = line.split("[\\s>]", 2)[0].replace("<", "");
            Advice advice = allowsAll && name.equalsIgnoreCase("Order")
                    ? ADVICE.get(0)
                    : ADVICE.stream()
                            .filter(each -> each.directive.matcher(line).matches())
                            .findFirst()
                            .orElseThrow();
            if (advice.restricts) {
                review.error(DIRECTIVES, name + " restricts access, and would have no effect. " + advice.instead);
            } else {
                review.warning(DIRECTIVES, name + " has no effect. " + advice.instead);
            }
        }
    }
}
