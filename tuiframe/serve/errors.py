"""The error of a server that cannot start."""


class ServeError(Exception):
    """A server cannot start: its port is taken, an extra is missing, or a key cannot be read.

    Example:
        ```python
        try:
            async with tf.serve.web(Dashboard, 8000) as server:
                await server.serve_forever()
        except tf.serve.ServeError as error:
            print(error)
        ```
    """
