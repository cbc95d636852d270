package io.gatehouse.http.parameters;

import io.gatehouse.http.Refusal;
import jakarta.json.Json;
import jakarta.json.JsonException;
import jakarta.json.stream.JsonParser;
import jakarta.json.stream.JsonParser.Event;
import jakarta.json.stream.JsonParserFactory;
import java.io.StringReader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Flattens a JSON body: {@code {"a":{"b":[true]}}} gives {@code o.a.o.b.0.b=true}. */
final class JsonFields {
    private static final int MAX_DEPTH = 64;
    private static final int MAX_NAME_LENGTH = 1024;
    private static final JsonParserFactory PARSERS = Json.createParserFactory(Map.of());

    private final JsonParser parser;
    private final List<Field> fields = new ArrayList<>();

    private JsonFields(JsonParser parser) {
        this.parser = parser;
    }

    static List<Field> parse(String text) {
        try (JsonParser parser = PARSERS.createParser(new StringReader(text.replaceFirst("\\A\uFEFF", "")))) {
            JsonFields reader = new JsonFields(parser);
            reader.read(parser.next(), "", 0);
            if (parser.hasNext()) {
                throw new JsonException("more than one value");
            }
            return reader.fields;
        } catch (JsonException | java.util.NoSuchElementException e) {
            throw new Refusal(400, "The JSON body is malformed.");
        }
    }

    private void read(Event event, String prefix, int depth) {
        if (depth > MAX_DEPTH || prefix.length() > MAX_NAME_LENGTH) {
            throw new Refusal(
                    400, "The JSON body is nested more than " + MAX_DEPTH + " deep, or its names are too long.");
        }
        switch (event) {
            case START_OBJECT -> {
                while (parser.next() == Event.KEY_NAME) {
                    String name = parser.getString();
                    read(parser.next(), prefix + "o." + name + ".", depth + 1);
                }
            }
            case START_ARRAY -> {
                int index = 0;
                for (Event item = parser.next(); item != Event.END_ARRAY; item = parser.next()) {
                    read(item, prefix + index++ + ".", depth + 1);
                }
            }
            case VALUE_STRING -> Field.add(fields, prefix + "v", parser.getString());
            case VALUE_NUMBER -> Field.add(fields, prefix + numberType(parser.getString()), parser.getString());
            case VALUE_TRUE, VALUE_FALSE -> Field.add(fields, prefix + "b", String.valueOf(event == Event.VALUE_TRUE));
            default -> Field.add(fields, prefix + "z", "null");
        }
    }

    private static String numberType(String number) {
        int bits = number.matches("-?\\d{1,19}") ? new BigInteger(number).bitLength() : Long.SIZE;
        return bits < Integer.SIZE ? "n" : bits < Long.SIZE ? "l" : "d";
    }
}
