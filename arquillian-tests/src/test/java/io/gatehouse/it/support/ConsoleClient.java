package io.gatehouse.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Uses the console's forms without a browser. */
public final class ConsoleClient {
    public static final String BASE = "/_gatehouse/admin/";

    public final Client client;

    public ConsoleClient(Client onAdminPort) {
        this.client = onAdminPort;
    }

    public ConsoleClient logIn(String user, String password) {
        assertThat(enter(Client.credentials(user, password)).location()).endsWith(BASE);
        return this;
    }

    /** Sends one form of the login. */
    public Message enter(String form) {
        return client.post(BASE + "enter", form);
    }

    public Message open(String page) {
        Message answer = client.get(BASE + page);
        assertThat(answer.status()).as("%s: %s", page, answer).isEqualTo(200);
        return answer;
    }

    /** Presses a button, whose id starts with its form's. Fields are written {@code id=value}, with ids within that form. */
    public Message press(Message page, String button, String... fields) {
        return client.follow(client.post(
                action(page, button),
                values(page, button, fields).entrySet().stream()
                        .map(value -> URLEncoder.encode(value.getKey(), UTF_8) + "="
                                + URLEncoder.encode(value.getValue(), UTF_8))
                        .collect(Collectors.joining("&"))));
    }

    /** Presses a button of a form with a file, whose bytes are written as Latin-1. */
    public Message upload(String address, String button, String file, String... fields) {
        Message page = open(address);
        String boundary = UUID.randomUUID().toString();
        String part = "--" + boundary + "\r\nContent-Disposition: form-data; name=\"%s\"%s\r\n\r\n%s\r\n";
        String body = values(page, button, fields).entrySet().stream()
                        .map(value -> part.formatted(value.getKey(), "", value.getValue()))
                        .collect(Collectors.joining())
                + part.formatted("file", "; filename=\"upload\"", file) + "--" + boundary + "--\r\n";
        return client.follow(client.send(
                "POST", action(page, button), body, "Content-Type: multipart/form-data; boundary=" + boundary));
    }

    private static String formOf(String button) {
        return button.substring(0, button.indexOf(':'));
    }

    private static String action(Message page, String button) {
        return page.find("<form id=\"" + formOf(button) + "\"[^>]* action=\"([^\"]+)\"");
    }

    private static Map<String, String> values(Message page, String button, String... fields) {
        String form = formOf(button);
        Map<String, String> values = new LinkedHashMap<>(Map.of(
                form,
                form,
                button,
                "",
                "jakarta.faces.ViewState",
                page.find("name=\"jakarta.faces.ViewState\"[^>]* value=\"([^\"]+)\""),
                "primefaces.nonce",
                page.find(" nonce=\"([^\"]+)\"")));
        Stream.of(fields)
                .map(field -> field.split("=", 2))
                .forEach(field -> values.put(form + ":" + field[0], field[1]));
        return values;
    }

    public Message press(String page, String button, String... fields) {
        return press(open(page), button, fields);
    }

    /** Saves a lone web.xml to the draft. */
    public Message draft(Object webXml) {
        return press("files.xhtml?file=web.xml", "file:save", "text=" + webXml);
    }

    public Message activate() {
        return press("changes.xhtml", "draft:activate", "comment=A test");
    }
}
