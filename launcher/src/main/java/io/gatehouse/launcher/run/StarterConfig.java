package io.gatehouse.launcher.run;

import io.gatehouse.config.edit.BackEndUrl;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.launcher.Failure;
import io.gatehouse.persistence.revisions.RevisionStore;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The first revision: a login in front of the demo or of one URL. {@code provider} is empty for the password form. */
record StarterConfig(
        String comment,
        String servletClass,
        Map<String, String> parameters,
        String path,
        Map<String, String> provider) {

    static StarterConfig demo() {
        return new StarterConfig("The demo application", "DemoApplicationServlet", Map.of(), "/", Map.of());
    }

    static StarterConfig protecting(String url, Map<String, String> provider) {
        BackEndUrl backEnd =
                BackEndUrl.parse(url).orElseThrow(() -> new Failure("--protect takes " + BackEndUrl.FORM + "."));
        return new StarterConfig(
                "Protects " + backEnd
                        + (provider.isEmpty()
                                ? ""
                                : " with " + provider.get("issuer") + " (" + Secrets.shortHash(provider.toString(), 6)
                                        + ")"),
                BackEndUrl.CONNECTOR,
                backEnd.parameters(),
                backEnd.path(),
                provider);
    }

    /** The same command line starts the gateway again with all that has been changed since; another must not undo that. */
    void storeIn(Revisions revisions) {
        List<RevisionStore.Revision> history = revisions.store().history(Integer.MAX_VALUE, Integer.MAX_VALUE);
        Optional<RevisionStore.Revision> lastStart = history.stream()
                .filter(revision -> revision.author().equals(Revisions.STARTER.name()))
                .findFirst();
        if (lastStart.filter(revision -> revision.comment().equals(comment)).isPresent()) {
            return;
        }
        int active = history.isEmpty() ? 0 : history.get(0).number();
        if (active != lastStart.map(RevisionStore.Revision::number).orElse(0)) {
            throw new Failure("--protect would replace revision " + active + ", which "
                    + history.get(0).author()
                    + " made. Start without it and add the application in the console, or use another --home.");
        }
        // Of nodes that start together, the first one's counts.
        revisions.addUnlessOvertaken(active, Revisions.STARTER, comment, files(), () -> {});
    }

    ConfigFiles files() {
        String attributes = provider.entrySet().stream()
                .map(each -> "\n        " + each.getKey() + "=\""
                        + each.getValue()
                                .replace("&", "&amp;")
                                .replace("<", "&lt;")
                                .replace("\"", "&quot;") + "\"")
                .collect(Collectors.joining());
        return provider.isEmpty()
                ? site()
                : site().with(
                                "auth.xml",
                                "<auth>\n  <Realm name=\"default\">\n    <OpenIdProvider name=\"sso\"" + attributes
                                        + "/>\n  </Realm>\n</auth>\n");
    }

    private ConfigFiles site() {
        String base = path.replaceFirst("/$", "");
        String initParameters = parameters.entrySet().stream()
                .map(each -> "\n    <init-param><param-name>" + each.getKey() + "</param-name><param-value>"
                        + each.getValue() + "</param-value></init-param>")
                .collect(Collectors.joining());
        String patterns = (base.isEmpty() ? "" : "<url-pattern>" + base + "</url-pattern>") + "<url-pattern>" + base
                + "/*</url-pattern>";
        return ConfigFiles.NONE
                .with(
                        "navajo.xml",
                        Resources.fill(
                                "navajo.xml", Map.of("ENTRY", base.isEmpty() ? "" : " entryURI=\"" + path + "\"")))
                .with(
                        "app/WEB-INF/web.xml",
                        Resources.fill(
                                "web.xml",
                                Map.of("CLASS", servletClass, "PARAMETERS", initParameters, "PATTERNS", patterns)));
    }
}
