<?xml version="1.0" encoding="UTF-8"?>
<Navajo>
  <Service>
    <Engine>
      <Host name="localhost">
        <Context path="" docBase="app" unsecureConnection="redirect"
            allowedMethods="ALL-HTTP, ALL-WEBDAV, -TRACE, -CONNECT"@ENTRY@/>
      </Host>
    </Engine>
  </Service>
</Navajo>
